using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Time.Testing;

namespace Ng911.SmsGateway.Tests;

public class LinkWriterTests
{
    [Fact]
    public async Task Write_ToAServerThatStoppedReading_FailsAndSoDoesTheNextInLine()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        using var client = new TcpClient { SendBufferSize = 4096 };
        await client.ConnectAsync((IPEndPoint)server.LocalEndpoint);
        var time = new FakeTimeProvider();
        using var writer = new LinkWriter(client.GetStream(), time);

        var (stuck, waiting) = (writer.WriteAsync(new byte[16 << 20]), writer.WriteAsync([1]));
        time.Advance(LinkWriter.SendTimeout);

        await Assert.ThrowsAsync<IOException>(() => stuck.WaitAsync(Eventually.Limit));
        await Assert.ThrowsAsync<ObjectDisposedException>(() => waiting.WaitAsync(Eventually.Limit));
    }
}
