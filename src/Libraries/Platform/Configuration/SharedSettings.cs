using Microsoft.Extensions.Logging;
using Ng911.Platform.Hosting;
using Npgsql;

namespace Ng911.Platform.Configuration;

/// <summary>The top-level keys of the configuration file, which hold for every service in it.</summary>
public sealed record SharedSettings(string DataDirectory)
{
    private static readonly TimeSpan UsualDrainTimeout = TimeSpan.FromSeconds(10);
    private static readonly ValueForm<string> ConnectionString =
        new("a PostgreSQL connection string, such as \"Host=db1;Database=ng911;Username=ng911\"", ReadConnectionString)
        {
            IsSecret = true,
        };

    /// <summary>A PostgreSQL connection string. Without one, each service keeps a SQLite file.</summary>
    public string? Database { get; init; }

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    /// <summary>The base URL of an OpenTelemetry collector's OTLP/HTTP receiver, for traces.</summary>
    public Uri? Otlp { get; init; }

    /// <summary>How long a service that is told to stop waits for its calls to end.</summary>
    public TimeSpan DrainTimeout { get; init; } = UsualDrainTimeout;

    /// <summary>For each service that has no <c>Tls</c> of its own.</summary>
    public Certificates Tls { get; init; } = Certificates.None;

    internal static SharedSettings Read(Settings root, string folder)
    {
        root.Optional("$schema", ValueForms.Text);
        return new(root.Optional("DataDirectory", root.FilePath, Path.Combine(folder, "data")))
        {
            Database = root.Optional("Database", ConnectionString),
            LogLevel = root.Optional("LogLevel", ValueForms.OneOf<LogLevel>(), LogLevel.Information),
            Otlp = root.Optional("Otlp", ValueForms.Url),
            DrainTimeout = root.Optional("DrainTimeout", ValueForms.Duration, UsualDrainTimeout),
            Tls = Certificates.Read(root.Section("Tls"), Certificates.None),
        };
    }

    private static (bool, string?) ReadConnectionString(string text)
    {
        try
        {
            return (new NpgsqlConnectionStringBuilder(text).Host is { Length: > 0 }, text);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            return default;
        }
    }
}
