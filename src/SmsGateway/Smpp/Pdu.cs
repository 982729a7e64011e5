using System.Buffers.Binary;
using System.Text;

namespace Ng911.SmsGateway.Smpp;

/// <summary>SMPP 3.4 §5.1.2.1. A response is its request with the top bit set.</summary>
internal enum Command : uint
{
    SubmitSm = 0x04,
    DeliverSm = 0x05,
    Unbind = 0x06,
    BindTransceiver = 0x09,
    EnquireLink = 0x15,
    AlertNotification = 0x102,
    DataSm = 0x103,
    GenericNack = 0x8000_0000,
}

/// <summary>SMPP 3.4 §5.1.3.</summary>
internal enum Status : uint
{
    Ok = 0x00,
    InvalidLength = 0x02,
    InvalidCommand = 0x03,
    QueueFull = 0x14,
    Throttled = 0x58,

    /// <summary>Asks the SMSC to deliver the message again later.</summary>
    TemporaryFailure = 0x64,
}

/// <summary>One protocol data unit (SMPP 3.4 §3.2).</summary>
internal sealed record Pdu(Command Command, Status Status, uint Sequence, byte[] Body)
{
    private const int HeaderLength = 16;

    // A message_payload holds up to 64 KiB.
    private const int Longest = 80 * 1024;

    public bool IsResponse => Command >= Command.GenericNack;

    /// <summary>A C-Octet String (§3.1).</summary>
    public static byte[] Text(string value) => [.. Encoding.Latin1.GetBytes(value), 0];

    /// <exception cref="IOException">The stream has ended, or is not SMPP.</exception>
    public static async Task<Pdu> ReadAsync(Stream stream, CancellationToken cancellation)
    {
        var header = new byte[HeaderLength];
        await stream.ReadExactlyAsync(header, cancellation);
        uint Word(int index) => BinaryPrimitives.ReadUInt32BigEndian(header.AsSpan(index * 4));
        if (Word(0) is < HeaderLength or > Longest)
        {
            throw new IOException($"The server sent a PDU of {Word(0)} octets. Does it speak SMPP?");
        }

        var body = new byte[Word(0) - HeaderLength];
        await stream.ReadExactlyAsync(body, cancellation);
        return new Pdu((Command)Word(1), (Status)Word(2), Word(3), body);
    }

    /// <summary>A response to a message has a message_id, which an ESME leaves empty (§4.6.2).</summary>
    public Pdu Response(Status status) =>
        new(Command | Command.GenericNack, status, Sequence, Command is Command.DeliverSm or Command.DataSm ? Text("") : []);

    public byte[] ToBytes()
    {
        byte[] bytes = [.. new byte[HeaderLength], .. Body];
        uint[] words = [(uint)bytes.Length, (uint)Command, (uint)Status, Sequence];
        foreach (var (index, word) in words.Index())
        {
            BinaryPrimitives.WriteUInt32BigEndian(bytes.AsSpan(index * 4), word);
        }

        return bytes;
    }
}
