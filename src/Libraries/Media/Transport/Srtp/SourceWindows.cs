namespace Ng911.Media;

/// <summary>A replay window for each SSRC that has sent an authentic packet (RFC 4568 §6.4.1).</summary>
internal sealed class SourceWindows
{
    public const int MostSources = 64;

    // The source that was heard last comes first.
    private readonly List<(uint Ssrc, ReplayWindow Window)> _sources = [];

    /// <summary>The packets of all sources, which share the key's lifetime (RFC 4568 §6.4.2).</summary>
    public long Packets { get; private set; }

    public ReplayWindow? Of(uint ssrc) => PlaceOf(ssrc) is >= 0 and var place ? _sources[place].Window : null;

    public void Use(uint ssrc, long index)
    {
        var place = PlaceOf(ssrc);
        var window = place < 0 ? new ReplayWindow() : _sources[place].Window;
        if (place >= 0 || _sources.Count == MostSources)
        {
            // When full, the longest silent is forgotten: to refuse the new source would be to stop hearing the caller.
            _sources.RemoveAt(place >= 0 ? place : MostSources - 1);
        }

        _sources.Insert(0, (ssrc, window));
        window.Use(index);
        Packets++;
    }

    private int PlaceOf(uint ssrc)
    {
        for (var place = 0; place < _sources.Count; place++)
        {
            if (_sources[place].Ssrc == ssrc)
            {
                return place;
            }
        }

        return -1;
    }
}
