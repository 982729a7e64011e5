using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using Ng911.Platform;

namespace Ng911.Cli;

/// <summary>The files that <c>ng911 init</c> writes.</summary>
internal sealed partial class StartingConfiguration(string path)
{
    private const string SchemaName = "ng911.schema.json";

    public string SchemaPath => Path.Combine(Path.GetDirectoryName(path) ?? "", SchemaName);

    public void Write(IPAddress address, string name)
    {
        if (Path.Exists(path) || path == SchemaPath)
        {
            throw new InputException($"{path} is taken, and was left as it is; give another name.");
        }

        Dictionary<string, string> values = new()
        {
            ["SCHEMA"] = SchemaName,
            ["ADDRESS"] = $"{address}",
            ["HOST"] = address.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{address}]" : $"{address}",
            ["NAME"] = JsonEncodedText.Encode(name, JavaScriptEncoder.UnsafeRelaxedJsonEscaping).Value,
            ["WEBHOOK_TOKEN"] = RandomNumberGenerator.GetHexString(32, lowercase: true),
            ["RESCUE_TOKEN"] = RandomNumberGenerator.GetHexString(32, lowercase: true),
        };
        using var template = new StreamReader(
            typeof(StartingConfiguration).Assembly.GetManifestResourceStream("Ng911.Cli.starting-configuration.jsonc")!);
        Save(path, Blank().Replace(template.ReadToEnd(), blank => values[blank.Groups[1].Value]));
    }

    public void WriteSchema() => Save(SchemaPath, ServiceKinds.Schema() + "\n");

    private static void Save(string file, string text)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file))!);
            File.WriteAllText(file, text);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{file} cannot be written: {error.Message}", error);
        }
    }

    [GeneratedRegex("%([A-Z_]+)%")]
    private static partial Regex Blank();
}
