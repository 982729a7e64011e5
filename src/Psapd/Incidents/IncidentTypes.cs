using System.Text.Json;
using System.Text.Json.Serialization;
using Ng911.Platform;
using Ng911.Platform.Files;

namespace Ng911.Psapd.Incidents;

/// <summary>A kind of incident.</summary>
/// <param name="Code">What the log and the EIDO call it.</param>
/// <param name="Name">What the console calls it.</param>
/// <param name="Spoken">What the IVR calls it, such as "a fire". Callers are never asked about a type without this.</param>
/// <param name="Script">Questions to ask the caller.</param>
/// <param name="Procedure">Steps for the call-taker.</param>
internal sealed record IncidentType(
    string Code,
    string Name,
    string? Spoken = null,
    IReadOnlyList<string>? Script = null,
    IReadOnlyList<string>? Procedure = null);

/// <summary>The PSAP's incident types: those in its file, or a built-in few while it has none.</summary>
internal sealed class IncidentTypes(PsapOptions options)
{
    private static readonly JsonSerializerOptions Format = new(JsonSerializerDefaults.Web)
    {
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        WriteIndented = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    };

    /// <exception cref="InputException">The file cannot be used.</exception>
    public IReadOnlyList<IncidentType> All { get; private set; } = Read(options.IncidentTypes);

    public IncidentType? Find(string? code) =>
        All.FirstOrDefault(type => type.Code.Equals(code, StringComparison.OrdinalIgnoreCase));

    /// <summary>Writes the file anew, whole or not at all.</summary>
    /// <exception cref="InputException">The types are not usable, or the file cannot be written.</exception>
    public void Replace(IReadOnlyList<IncidentType> types)
    {
        var path = options.IncidentTypes;
        if (FaultIn(types) is { } fault)
        {
            throw new InputException(fault);
        }

        try
        {
            lock (Format)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                File.WriteAllText(path + ".new", JsonSerializer.Serialize(types, Format));
                File.Move(path + ".new", path, overwrite: true);
                All = types;
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be written: {error.Message}", error);
        }
    }

    private static List<IncidentType> Read(string path)
    {
        using var builtIn = new StreamReader(
            typeof(IncidentTypes).Assembly.GetManifestResourceStream(typeof(IncidentTypes), "incident-types.json")!);
        try
        {
            var json = File.Exists(path) ? UserFile.ReadText(path) : builtIn.ReadToEnd();
            var types = JsonSerializer.Deserialize<List<IncidentType>>(json, Format) ?? [];
            return FaultIn(types) is { } fault ? throw new InputException($"{path}: {fault}") : types;
        }
        catch (JsonException error)
        {
            throw new InputException(UserFile.Describe(path, error), error);
        }
    }

    private static string? FaultIn(IReadOnlyList<IncidentType?> types)
    {
        if (types.Any(type => string.IsNullOrWhiteSpace(type?.Code) || string.IsNullOrWhiteSpace(type.Name)))
        {
            return "Every incident type needs a code and a name.";
        }

        var twice = types.GroupBy(type => type!.Code, StringComparer.OrdinalIgnoreCase).FirstOrDefault(same => same.Count() > 1);
        return twice is null ? null : $"The code {twice.Key} stands twice; keep one.";
    }
}
