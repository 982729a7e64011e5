using System.Text;
using Ng911.Psapd.Msrp;

namespace Ng911.Psapd.Tests;

public class MsrpFrameTests
{
    private const string Send = "MSRP a786 SEND\r\nTo-Path: msrp://b:1/x;tcp\r\nContent-Type: text/plain\r\n\r\n"
        + "one\r\n-------a786x\r\n\r\ntwo\r\n-------a786+\r\n";

    [Fact]
    public void Read_BodyThatResemblesItsEndLine_IsWholeOnlyAtTheTrueEnd()
    {
        var bytes = Encoding.ASCII.GetBytes(Send + "MSRP next");

        Assert.All(Enumerable.Range(0, Send.Length), length => Assert.Equal(0, MsrpFrame.Read(bytes.AsSpan(0, length), out _)));
        Assert.Equal(Send.Length, MsrpFrame.Read(bytes, out var frame));
        Assert.Equal(("one\r\n-------a786x\r\n\r\ntwo", '+'), (Encoding.ASCII.GetString(frame!.Body!), frame.Flag));
        Assert.Equal(Send, Encoding.ASCII.GetString(frame.ToBytes()));
        Assert.Equal(-1, MsrpFrame.Read("GET / HTTP/1.1\r\n"u8, out _));
    }

    [Fact]
    public void Read_MutatedInput_NeverThrowsOrTakesMoreThanThereIs()
    {
        var random = new Random(4975);
        for (var round = 0; round < 5000; round++)
        {
            var bytes = Encoding.ASCII.GetBytes(Send);
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            bytes[random.Next(bytes.Length)] = bytes[random.Next(bytes.Length)];
            Assert.InRange(MsrpFrame.Read(bytes, out _), -1, bytes.Length);
        }
    }

    [Fact]
    public void Chunks_ShuffledAndRepeated_GiveTheMessageOnlyOnceAllHaveCome()
    {
        var random = new Random(7);
        for (var round = 0; round < 200; round++)
        {
            var message = new byte[random.Next(2, 300)];
            random.NextBytes(message);
            var size = random.Next(1, message.Length);
            var pieces = message.Chunk(size).Select((bytes, index) => new MsrpFrame(
                "t",
                "SEND",
                [("Byte-Range", $"{(index * size) + 1}-*/*")],
                bytes,
                (index + 1) * size >= message.Length ? '$' : '+')).ToArray();
            random.Shuffle(pieces);
            var chunks = new Chunks();

            foreach (var piece in pieces[1..].Concat(pieces[1..]))
            {
                Assert.Null(chunks.Add(piece));
                Assert.Null(chunks.Whole());
            }

            chunks.Add(pieces[0]);
            Assert.Equal(message, chunks.Whole());
        }
    }

    [Theory]
    [InlineData("0-1/1", "400")]
    [InlineData("one", "400")]
    [InlineData("1-1/10000001", "413")]
    [InlineData("9223372036854775807-*/*", "413")]
    public void Chunks_BadRange_IsRefused(string range, string status) =>
        Assert.StartsWith(status, new Chunks().Add(new MsrpFrame("t", "SEND", [("Byte-Range", range)], [1])));
}
