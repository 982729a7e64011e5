namespace Ng911.Support;

/// <summary>A PostgreSQL server of the test's own, on loopback.</summary>
public sealed class Postgres : IAsyncLifetime
{
    private readonly string _folder = Path.Combine(Path.GetTempPath(), $"ng911-pg-{Guid.NewGuid():N}");
    private readonly int _port = Ports.Free();

    public string ConnectionString => $"Host=127.0.0.1;Port={_port};Database=postgres;Username=ng911;Timeout=2";

    /// <summary>For PostgreSQL's own programs.</summary>
    public string Url => $"postgresql://ng911@127.0.0.1:{_port}/postgres";

    public async Task InitializeAsync()
    {
        await RunAsync("initdb", "--username=ng911", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync");
        await StartAsync();
    }

    public Task StartAsync() => RunAsync(
        "pg_ctl", "start", "--wait", "--log", Path.Combine(_folder, "log"), "-o", $"-p {_port} -h 127.0.0.1 -k '' -c fsync=off");

    public Task StopAsync() => RunAsync("pg_ctl", "stop", "--wait", "--mode=immediate");

    /// <summary>Signals the server and then all its children. A child may end in between, which does no harm.</summary>
    public Task SignalAsync(string signal)
    {
        var server = File.ReadLines(Path.Combine(_folder, "postmaster.pid")).First();
        return ChildProcess.OutputOfAsync(
            "bash", "-c", $"kill -{signal} {server} && {{ pkill -{signal} --parent {server}; true; }}");
    }

    public async Task DisposeAsync()
    {
        if (File.Exists(Path.Combine(_folder, "postmaster.pid")))
        {
            await StopAsync();
        }

        Directory.Delete(_folder, recursive: true);
    }

    // PostgreSQL refuses to run as root.
    private Task<string> RunAsync(string tool, params string[] arguments)
    {
        var path = Directory.GetDirectories("/usr/lib/postgresql")
            .Select(version => Path.Combine(version, "bin", tool))
            .Last(File.Exists);
        return Environment.IsPrivilegedProcess
            ? ChildProcess.OutputOfAsync(
                "runuser", ["-u", "postgres", "--", "env", "--chdir=/", path, "-D", _folder, .. arguments])
            : ChildProcess.OutputOfAsync(path, ["-D", _folder, .. arguments]);
    }
}
