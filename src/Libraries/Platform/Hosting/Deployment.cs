using System.Collections;
using System.Text.RegularExpressions;
using Ng911.Platform.Hosting;

namespace Ng911.Platform.Configuration;

/// <summary>Makes a service of one kind from its object in the configuration file.</summary>
public delegate Service ServiceReader(ServiceContext context, Settings settings);

/// <summary>A configuration file, read and found valid.</summary>
public sealed partial class Deployment
{
    private readonly string _path;

    private Deployment(string path, IReadOnlyList<Service> services) => (_path, Services) = (path, services);

    public IReadOnlyList<Service> Services { get; }

    /// <exception cref="InputException">With one line for each fault in the file.</exception>
    public static Deployment Load(string path, IReadOnlyDictionary<string, ServiceReader> kinds, IDictionary? environment = null)
    {
        List<string> faults = [];
        var document = SettingsDocument.Load(path, environment ?? Environment.GetEnvironmentVariables());
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var root = new Settings(document, "", folder, faults);
        var shared = SharedSettings.Read(root, folder);
        var all = root.Section("Services");
        var services = all.Keys.Select(name => ReadService(name, all, shared, kinds)).OfType<Service>().ToList();
        if (!all.Keys.Any())
        {
            root.Fault("Services", "is missing or empty; name at least one service in it.");
        }

        root.ReportUnknownKeys();
        return faults.Count == 0
            ? new Deployment(path, services)
            : throw new InputException(string.Join('\n', faults.Distinct().Select(fault => $"{path}: {fault}")));
    }

    /// <summary>A JSON schema of the file, for editors.</summary>
    public static string Schema(IReadOnlyDictionary<string, ServiceReader> kinds)
    {
        var (file, shared) = (new SettingsSchema(), new SharedSettings(""));
        SharedSettings.Read(file.Ask(), "");
        file.AddChoice("Services", "Kind", kinds.ToDictionary(kind => kind.Key, kind =>
        {
            var service = new SettingsSchema();
            var settings = service.Ask();
            kind.Value(ReadContext("name", settings, shared), settings);
            return service;
        }));
        return file.ToString();
    }

    public Service Named(string name) =>
        Services.FirstOrDefault(service => service.Context.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"{_path} has no service named {name}; "
            + $"it has {string.Join(", ", Services.Select(service => service.Context.Name))}.");

    private static Service? ReadService(
        string name, Settings all, SharedSettings shared, IReadOnlyDictionary<string, ServiceReader> kinds)
    {
        // The name becomes a file name, a database schema and a metric label.
        if (!ServiceName().IsMatch(name))
        {
            all.Fault(name, "is not a usable name; use up to 48 letters, digits, hyphens and underscores.");
        }

        var settings = all.Section(name);
        var kind = new ValueForm<ServiceReader>($"one of {string.Join(", ", kinds.Keys)}", text =>
        {
            var reader = kinds.FirstOrDefault(pair => pair.Key.Equals(text, StringComparison.OrdinalIgnoreCase)).Value;
            return (reader is not null, reader);
        });
        if (settings.Required("Kind", kind) is not { } read)
        {
            settings.IgnoreRest();
            return null;
        }

        return read(ReadContext(name, settings, shared), settings);
    }

    private static ServiceContext ReadContext(string name, Settings settings, SharedSettings shared)
    {
        // The other keys are read even if Http is invalid, and some of their defaults depend on it, so it gets a placeholder.
        var http = settings.Required("Http", HttpListener.Form) ?? new Uri("http://127.0.0.1");
        var context = new ServiceContext(name, http, shared)
        {
            StoreName = settings.Optional("Store", ValueForms.Matching(ServiceName(), "a name, such as \"esrp\""), name) ?? name,
            Tls = Certificates.Read(settings.Section("Tls"), shared.Tls),
            MutualTls = settings.Optional("MutualTls", ValueForms.Boolean, false),
        };
        var isHttps = http.Scheme == Uri.UriSchemeHttps;
        if (context.StoreName != name && shared.Database is null)
        {
            settings.Fault("Store", "needs Database, since instances can share their tables only in PostgreSQL.");
        }

        if (isHttps && !context.Tls.HasOwn)
        {
            settings.Fault("Http", "is an https URL, which needs Tls.Certificate.");
        }

        if (context.MutualTls && !(isHttps && context.Tls.HasAuthorities))
        {
            settings.Fault("MutualTls", "needs an https URL in Http, and Tls.Authorities.");
        }

        return context;
    }

    [GeneratedRegex("^[A-Za-z0-9][A-Za-z0-9_-]{0,47}$")]
    private static partial Regex ServiceName();
}
