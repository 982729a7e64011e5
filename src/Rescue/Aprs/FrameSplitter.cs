namespace Ng911.Rescue.Aprs;

/// <summary>Cuts a stream at a delimiter, holding no more than one frame's worth of bytes.</summary>
internal sealed class FrameSplitter(byte delimiter, int maxBytes)
{
    private readonly byte[] _frame = new byte[maxBytes];
    private long _length;

    /// <summary>The frames that these bytes complete, with null for each that was too long. Empty ones are left out.</summary>
    public List<byte[]?> Add(ReadOnlySpan<byte> bytes)
    {
        List<byte[]?> frames = [];
        foreach (var value in bytes)
        {
            if (value != delimiter)
            {
                if (_length < _frame.Length)
                {
                    _frame[_length] = value;
                }

                _length++;
            }
            else if (_length > 0)
            {
                frames.Add(_length > _frame.Length ? null : _frame[..(int)_length]);
                _length = 0;
            }
        }

        return frames;
    }
}
