using System.Text.Json;
using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests.Sms;

/// <summary>An SMSC made with npm's <c>smpp</c>, which shares no code with the gateway.</summary>
internal sealed class Smsc : IDisposable
{
    public const string Password = "secret";

    private readonly ChildProcess _node;

    /// <param name="certificate">A file with a certificate and its key, for TLS.</param>
    public Smsc(string certificate = "") =>
        _node = new ChildProcess("node", [Repository.PathOf("tests/peers/smsc.mjs"), $"{Port}", Password, certificate]);

    public int Port { get; } = Ports.Free();

    public List<JsonNode> Events(string name)
    {
        Assert.False(_node.HasExited, $"The SMSC exited; tests/run installs it. {_node.Errors}");
        var lines = _node.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return [.. lines.Select(line => JsonNode.Parse(line)!).Where(happened => (string?)happened["event"] == name)];
    }

    public async Task<List<JsonNode>> EventsAsync(string name, int count = 1)
    {
        await Eventually.True(() => Events(name).Count >= count, $"{count} of {name} at the SMSC");
        return Events(name);
    }

    /// <summary>Sends a deliver_sm to 911, and waits until it has been acknowledged.</summary>
    public async Task DeliverAsync(string from, object fields)
    {
        var message = JsonSerializer.SerializeToNode(fields)!;
        (message["source_addr"], message["source_addr_ton"], message["destination_addr"]) = (from, 1, "911");
        var earlier = Events("answer").Count;
        await _node.Input.WriteLineAsync(message.ToJsonString());
        Assert.Equal(0, (int)(await EventsAsync("answer", earlier + 1))[^1]["status"]!);
    }

    public void HangUp() => _node.Input.WriteLine("\"hang up\"");

    public void Dispose() => _node.Dispose();
}
