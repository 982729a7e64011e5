namespace Ng911.Media;

/// <summary>The packet indices that one source has used under one key (RFC 3711 §3.3.2).</summary>
internal sealed class ReplayWindow
{
    // Twice the RFC's minimum, so that SRTP drops no reordered packet that the receiver would still accept.
    public const int Size = 128;

    private long _highest = -1;
    private UInt128 _used;

    /// <summary>
    /// §3.3.1: the index with this sequence number that is nearest to the highest. The rollover counter starts at zero and
    /// cannot go below it.
    /// </summary>
    public long Estimate(ushort sequence)
    {
        var nearest = _highest + (short)(sequence - _highest);
        return nearest < 0 ? sequence : nearest;
    }

    /// <summary>False for an index that was used, or is too old to tell.</summary>
    public bool IsFresh(long index) =>
        index > _highest || (_highest - index < Size && (_used & (UInt128.One << (int)(_highest - index))) == 0);

    public void Use(long index)
    {
        if (index > _highest)
        {
            _used = index - _highest < Size ? _used << (int)(index - _highest) : 0;
            _highest = index;
        }

        _used |= UInt128.One << (int)(_highest - index);
    }
}
