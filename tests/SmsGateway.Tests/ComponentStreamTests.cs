using System.IO.Pipelines;
using System.Text;
using Ng911.SmsGateway.Xmpp;

namespace Ng911.SmsGateway.Tests;

public class ComponentStreamTests
{
    private readonly Pipe _server = new();

    // A parser that looked ahead would hold a text back until the next one came.
    [Fact]
    public async Task Read_StanzasOfEveryLengthInPieces_GivesEachWithoutWaitingForMore()
    {
        using var stream = await OpenAsync("<handshake/>");
        for (var length = 0; length < 1200; length++)
        {
            var text = new string('a', length) + "🔥";
            var bytes = Encoding.UTF8.GetBytes($"<message from='ana@chat.test/phone'><body>{text}</body></message>");
            var (reading, cut) = (stream.ReadAsync(), Math.Max(1, bytes.Length - (length % 30)));
            await _server.Writer.WriteAsync(bytes.AsMemory(..cut));
            await _server.Writer.WriteAsync(bytes.AsMemory(cut..));
            Assert.Equal(text, Stanzas.IncomingTextIn(await reading.WaitAsync(Eventually.Limit))?.Text);
        }
    }

    [Fact]
    public async Task Open_WithAWrongSecret_SaysWhy()
    {
        var refusal = await Assert.ThrowsAsync<IOException>(() => OpenAsync("<stream:error><not-authorized/></stream:error>"));
        Assert.Contains("not-authorized", refusal.Message);
    }

    private async Task<ComponentStream> OpenAsync(string answer)
    {
        var stream = new ComponentStream(new Duplex(_server.Reader.AsStream()), TimeProvider.System);
        await _server.Writer.WriteAsync(Encoding.UTF8.GetBytes(
            "<?xml version='1.0'?><stream:stream xmlns='jabber:component:accept' "
            + $"xmlns:stream='http://etherx.jabber.org/streams' id='1'>{answer}"));
        await stream.OpenAsync("sos.chat.test", "secret").WaitAsync(Eventually.Limit);
        return stream;
    }

    private sealed class Duplex(Stream input) : MemoryStream
    {
        public override bool CanSeek => false;

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            input.ReadAsync(buffer, cancellationToken);
    }
}
