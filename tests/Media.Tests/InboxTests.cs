using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using Ng911.Sockets;

namespace Ng911.Media.Tests;

public class InboxTests
{
    [Theory]
    [InlineData(true, "127.0.0.1", "127.0.0.1")]
    [InlineData(true, "::", "127.0.0.1")]
    [InlineData(true, "::1", "::1")]
    [InlineData(false, "127.0.0.1", "127.0.0.1")]
    [InlineData(false, "::", "127.0.0.1")]
    [InlineData(false, "::1", "::1")]
    public void Datagrams_OfAnyLengthAndSender_AreReadInOrderEitherWay(bool readsAllAtOnce, string bound, string peers)
    {
        var (inbox, address) = (new Inbox(UdpPort.MaxDatagramSize) { ReadsAllAtOnce = readsAllAtOnce }, IPAddress.Parse(peers));
        using var port = new UdpPort(IPAddress.Parse(bound), 0, NullLogger.Instance);
        using UdpPort one = new(address, 0, NullLogger.Instance), other = new(address, 0, NullLogger.Instance);
        int[] lengths = [172, 0, 1, 2047, 2048, 9000, 12, 172, 13, 1400];
        var sent = lengths.Select((length, index) =>
            (Bytes: Enumerable.Repeat((byte)index, length).ToArray(), From: index % 3 == 0 ? one : other)).ToList();
        Assert.All(sent, datagram => Assert.True(datagram.From.TrySend(datagram.Bytes, one.AddressOf(address, port.Number)!)));

        var next = 0;
        foreach (var count in (int[])[Inbox.Room, lengths.Length - Inbox.Room, 0])
        {
            Assert.Equal(count, port.ReadInto(inbox));
            for (var index = 0; index < count; index++, next++)
            {
                var whole = lengths[next] < UdpPort.MaxDatagramSize ? sent[next].Bytes : [];
                Assert.Equal(whole, inbox.Take(index, port.Sender).ToArray());
                Assert.Equal(port.AddressOf(address, sent[next].From.Number), port.Sender);
            }
        }
    }
}
