using System.Net;

namespace Ng911.Support;

/// <summary>Runs the scenarios that we ship for testers.</summary>
public static class Sipp
{
    public static ChildProcess Start(string scenario, int port, params string[] arguments) => new(
        "sipp",
        ["-sf", Repository.PathOf($"tests/sipp/{scenario}.xml"), .. OnLoopback(port), .. arguments],
        Repository.PathOf("tests/sipp"));

    public static string[] OnLoopback(int port) =>
        ["-i", "127.0.0.1", "-p", $"{port}", "-mp", $"{Ports.Free()}", "-ci", "127.0.0.1", "-nostdin"];

    public static ChildProcess Call(string scenario, IPEndPoint to, params string[] arguments) =>
        Start(scenario, Ports.Free(), [$"{to}", .. arguments]);

    /// <summary>SIPp exits 0 only if every call succeeded.</summary>
    public static async Task SucceedsAsync(ChildProcess sipp) =>
        Assert.True(await sipp.ExitAsync() == 0, sipp.Errors + sipp.Output);
}
