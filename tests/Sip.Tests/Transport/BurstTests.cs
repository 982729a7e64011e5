using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Ng911.Sip.Tests;

/// <summary>What a UDP listener does when datagrams come very fast.</summary>
public class BurstTests
{
    [Theory]
    [InlineData("INVITE sip:a SIP/2.0\r\nFrom: <sip:b>;tag=1\r\nTo: <sip:a>\r\nCall-ID: 1;tag=\r\n", true)]
    [InlineData("CANCEL sip:a SIP/2.0\r\nt: <sip:a>\r\n", true)]
    [InlineData("INVITE sip:a SIP/2.0\r\nTo: <sip:a>;tag=2\r\n", false)]
    [InlineData("INVITE sip:a SIP/2.0\r\nt: <sip:a>;tag=2\r\n", false)]
    [InlineData("INVITE ", true)]
    [InlineData("BYE sip:a SIP/2.0\r\nTo: <sip:a>;tag=2\r\n", false)]
    [InlineData("SIP/2.0 200 OK\r\n", false)]
    public void Datagram_WaitsOnlyIfItBeginsOrCancelsACall(string text, bool waits) =>
        Assert.Equal(waits, new WaitingCalls(TimeProvider.System).TryAdd(Encoding.ASCII.GetBytes(text), null!));

    [Fact]
    public void WaitingCall_UnderAFloodOfOtherMessages_GetsItsTurn()
    {
        var calls = new WaitingCalls(TimeProvider.System);
        calls.TryAdd([.. "INVITE "u8], null!);

        var overtakers = Enumerable.Range(0, 1000)
            .TakeWhile(_ => !calls.IsOverdue)
            .Count(_ => !calls.TryAdd([.. "BYE "u8], null!));

        Assert.Equal(32, overtakers);
    }

    [Fact]
    public async Task Sender_InAndOutOfBursts_KeepsTheOrderAndReportsEachFailure()
    {
        using var receiver = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        var (sender, to) = (new UdpSender(socket), receiver.Client.LocalEndPoint!.Serialize());
        var (failures, rounds, bursts) = (0, 0, 0);

        // Whether a round is fast enough to count as a burst depends on the machine's load.
        for (; bursts < 3; rounds++)
        {
            var numbers = Enumerable.Range(0, 150).Select(number => (byte)number).ToList();
            foreach (var number in numbers)
            {
                sender.Send([number], to, _ => { });
            }

            bursts += sender.IsBusy ? 1 : 0;
            if (sender.Send(new byte[70_000], to, _ => Interlocked.Increment(ref failures)) is not null)
            {
                Interlocked.Increment(ref failures);
            }

            foreach (var number in numbers)
            {
                Assert.Equal([number], (await receiver.ReceiveAsync().WaitAsync(Eventually.Limit)).Buffer);
            }

            await Eventually.True(() => !sender.IsBusy);
            Assert.InRange(rounds, 0, 1000);
        }

        Assert.Equal(rounds, failures);
    }
}
