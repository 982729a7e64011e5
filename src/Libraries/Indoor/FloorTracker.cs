using Ng911.Indoor.Classifying;
using Ng911.Indoor.Measuring;
using Ng911.Indoor.Signals;

namespace Ng911.Indoor;

/// <summary>
/// Follows one phone from floor to floor. Add readings as they come and ask at any time: the answer is about two seconds
/// behind, and its latest part may change as more is known. Not safe for use by several threads at once.
/// </summary>
/// <param name="building">The building, if it is known before an anchor names one.</param>
public sealed class FloorTracker(Building? building = null)
{
    private readonly Building _building = building ?? new Building();
    private readonly Framer _framer = new();
    private readonly List<Frame> _frames = [];
    private readonly ActivityClassifier _classifier = new();
    private readonly Barometer _barometer = new();
    private readonly List<Anchor> _anchors = [];
    private Journey? _journey;

    public FloorEstimate Estimate => Journey.Estimate;

    /// <summary>The journey so far, in order and without gaps. The last segment is still going on.</summary>
    public IReadOnlyList<Segment> Segments => Journey.Segments;

    private Journey Journey =>
        _journey ??= Journey.Of(Timeline.Of(_frames, _classifier.Moves, _framer.Span), _anchors, _building, _barometer);

    /// <summary>A sample that is out of order, or that no phone's sensor could have made, is ignored.</summary>
    public void Add(MotionSample sample)
    {
        foreach (var frame in _framer.Add(sample))
        {
            _frames.Add(frame);
            _classifier.Add(frame);
        }

        _journey = null;
    }

    /// <inheritdoc cref="Add(MotionSample)"/>
    public void Add(PressureSample sample)
    {
        _barometer.Add(sample);
        _journey = null;
    }

    /// <summary>An anchor may come late, as the answer of a building database does; it counts from its own time.</summary>
    public void Add(Anchor anchor)
    {
        _anchors.Insert(_anchors.FindLastIndex(earlier => earlier.Time <= anchor.Time) + 1, anchor);
        _journey = null;
    }
}
