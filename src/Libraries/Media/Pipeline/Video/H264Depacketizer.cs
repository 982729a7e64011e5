using System.Buffers.Binary;
using System.Buffers.Text;
using System.Runtime.InteropServices;

namespace Ng911.Media;

/// <summary>RFC 6184, modes 0 and 1. A frame is its NAL units, each after a four-byte length.</summary>
internal sealed class H264Depacketizer : Depacketizer
{
    private const int IdrSlice = 5;
    private const int SequenceParameters = 7;
    private const int PictureParameters = 8;
    private const int Aggregation = 24;
    private const int Fragment = 28;

    private readonly List<byte> _fragments = [];
    private byte[]? _sequence;
    private byte[]? _picture;

    /// <param name="parameterSets">§8.1: those in the SDP, for a sender that does not repeat them in the stream.</param>
    public H264Depacketizer(string? parameterSets)
    {
        foreach (var set in parameterSets?.Split(',') ?? [])
        {
            if (Base64.IsValid(set, out var length) && length > 0)
            {
                KeepParameterSet(Convert.FromBase64String(set));
            }
        }
    }

    public static bool StartsKeyFrame(ReadOnlySpan<byte> payload)
    {
        switch (payload)
        {
            case [var header, ..] when TypeOf(header) == Aggregation:
                for (var rest = payload[1..]; TryTakeUnit(ref rest, out var unit);)
                {
                    if (IsKeyUnit(unit[0]))
                    {
                        return true;
                    }
                }

                return false;
            case [var indicator, var header, ..] when TypeOf(indicator) == Fragment:
                return header >= 0x80 && IsKeyUnit(header);
            default:
                return payload is [var only, ..] && IsKeyUnit(only);
        }
    }

    public override void OnPacketLoss() => _fragments.Clear();

    public override VideoDescription? Describe()
    {
        if (_sequence is not { } sequence || _picture is not { } picture || H264Size.Of(sequence) is not var (width, height))
        {
            return null;
        }

        // An AVC decoder configuration record: version, profile and level, four-byte lengths, and one set of each kind.
        byte[] record =
        [
            1, sequence[1], sequence[2], sequence[3], 0xFF,
            0xE1, (byte)(sequence.Length >> 8), (byte)sequence.Length, .. sequence,
            1, (byte)(picture.Length >> 8), (byte)picture.Length, .. picture,
        ];
        return new VideoDescription(Codec.H264, width, height, record);
    }

    protected override void Read(ReadOnlySpan<byte> payload)
    {
        switch (payload)
        {
            case [var header, ..] when TypeOf(header) == Aggregation:
                for (var rest = payload[1..]; TryTakeUnit(ref rest, out var unit);)
                {
                    AddUnit(unit);
                }

                break;
            case [var indicator, var header, .. var part] when TypeOf(indicator) == Fragment:
                AddFragment(indicator, header, part);
                break;
            case [var header, ..] when TypeOf(header) is > 0 and < Aggregation:
                AddUnit(payload);
                break;
        }
    }

    private static int TypeOf(byte header) => header & 0x1F;

    // An encoder that refreshes gradually never sends an IDR slice, but repeats its parameters where a decoder may start.
    private static bool IsKeyUnit(byte header) => TypeOf(header) is IdrSlice or SequenceParameters;

    /// <summary>§5.7.1: each unit of an aggregation follows its 16-bit size.</summary>
    private static bool TryTakeUnit(scoped ref ReadOnlySpan<byte> rest, out ReadOnlySpan<byte> unit)
    {
        var size = rest.Length > 2 ? BinaryPrimitives.ReadUInt16BigEndian(rest) : 0;
        if (size == 0 || size > rest.Length - 2)
        {
            unit = [];
            return false;
        }

        unit = rest.Slice(2, size);
        rest = rest[(2 + size)..];
        return true;
    }

    /// <summary>§5.8: the unit's own header is split between the two bytes that precede each fragment.</summary>
    private void AddFragment(byte indicator, byte header, ReadOnlySpan<byte> part)
    {
        var starts = (header & 0x80) != 0;
        var ends = (header & 0x40) != 0;
        if (starts)
        {
            _fragments.Clear();
            _fragments.Add((byte)((indicator & 0xE0) | TypeOf(header)));
        }

        if (_fragments.Count is > 0 and < MaxFrameSize)
        {
            _fragments.AddRange(part);
            if (ends)
            {
                AddUnit(CollectionsMarshal.AsSpan(_fragments));
                _fragments.Clear();
            }
        }
    }

    private void AddUnit(ReadOnlySpan<byte> unit)
    {
        Span<byte> length = stackalloc byte[4];
        BinaryPrimitives.WriteInt32BigEndian(length, unit.Length);
        Bytes.AddRange(length);
        Bytes.AddRange(unit);
        HasPicture |= TypeOf(unit[0]) <= IdrSlice;
        IsKey |= IsKeyUnit(unit[0]);
        KeepParameterSet(unit);
    }

    private void KeepParameterSet(ReadOnlySpan<byte> unit)
    {
        if (TypeOf(unit[0]) == SequenceParameters)
        {
            _sequence = unit.ToArray();
        }
        else if (TypeOf(unit[0]) == PictureParameters)
        {
            _picture = unit.ToArray();
        }
    }
}
