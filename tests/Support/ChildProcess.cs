using System.Diagnostics;
using System.Text;

namespace Ng911.Support;

/// <summary>A program that a test runs. A missing program throws, so an absent peer fails the test.</summary>
public sealed class ChildProcess : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _errors = new();

    public ChildProcess(
        string program, IEnumerable<string> arguments, string? folder = null, IDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => Append(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_errors, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public int ExitCode => _process.ExitCode;

    public StreamWriter Input => _process.StandardInput;

    public string Output => Read(_output);

    public string Errors => Read(_errors);

    /// <summary>Runs a program to its end, whatever its exit code.</summary>
    public static async Task<ChildProcess> RunAsync(string program, params string[] arguments)
    {
        var child = new ChildProcess(program, arguments);
        await child.ExitAsync();
        return child;
    }

    /// <summary>Runs a program that must succeed, and returns its standard output.</summary>
    public static async Task<string> OutputOfAsync(string program, params string[] arguments)
    {
        using var child = await RunAsync(program, arguments);
        Assert.True(child.ExitCode == 0, $"{program} exited with {child.ExitCode}: {child.Output}{child.Errors}");
        return child.Output;
    }

    public static Task SignalAsync(string signal, params int[] processes) =>
        OutputOfAsync("bash", "-c", $"kill -{signal} {string.Join(' ', processes)}");

    public async Task<int> ExitAsync(int seconds = 120)
    {
        try
        {
            await _process.WaitForExitAsync().WaitAsync(TimeSpan.FromSeconds(seconds));
        }
        catch (TimeoutException)
        {
            Kill();
            Assert.Fail($"{_process.StartInfo.FileName} did not end within {seconds} s: {Output}{Errors}");
        }

        return _process.ExitCode;
    }

    /// <summary>SIGKILL, as in a crash.</summary>
    public void Kill()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line).Append(line is null ? "" : "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
