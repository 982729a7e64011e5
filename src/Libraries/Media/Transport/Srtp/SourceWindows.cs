namespace Ng911.Media;

/// <summary>A replay window for each SSRC that has sent an authentic packet (RFC 4568 §6.4.1).</summary>
internal sealed class SourceWindows
{
    public const int MaxSources = 64;

    // The source that was heard last comes first.
    private readonly List<(uint Ssrc, ReplayWindow Window)> _sources = [];

    /// <summary>The packet count of all sources together, which the key's lifetime limits (RFC 4568 §6.4.2).</summary>
    public long Packets { get; private set; }

    public ReplayWindow? Of(uint ssrc)
    {
        var position = PositionOf(ssrc);
        return position < 0 ? null : _sources[position].Window;
    }

    public void Use(uint ssrc, long index)
    {
        var position = PositionOf(ssrc);
        var window = position < 0 ? new ReplayWindow() : _sources[position].Window;
        if (position >= 0 || _sources.Count == MaxSources)
        {
            // When the list is full, the least recently heard source is evicted. Refusing the new one could cut off the caller.
            _sources.RemoveAt(position >= 0 ? position : MaxSources - 1);
        }

        _sources.Insert(0, (ssrc, window));
        window.Use(index);
        Packets++;
    }

    private int PositionOf(uint ssrc)
    {
        for (var position = 0; position < _sources.Count; position++)
        {
            if (_sources[position].Ssrc == ssrc)
            {
                return position;
            }
        }

        return -1;
    }
}
