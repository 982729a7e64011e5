using Ng911.Indoor.Signals;

namespace Ng911.Indoor.Classifying;

/// <summary>
/// Finds the rides and flights of stairs in a stream of frames. Each is a step in vertical velocity followed by a matching step
/// back, which level walking never has. The first step alone proves little, so competing hypotheses are kept until one wins: the
/// Viterbi algorithm, with a Kalman filter along each surviving path.
/// </summary>
internal sealed class ActivityClassifier
{
    private const double PruningCost = 40;

    private List<Hypothesis> _hypotheses = [new()];
    private Frame? _previous;
    private int _index;

    /// <summary>The moves of the most likely hypothesis, oldest first.</summary>
    public IReadOnlyList<Move> Moves => [.. _hypotheses.MinBy(hypothesis => hypothesis.Cost)!.Moves.Reverse()];

    public void Add(Frame frame)
    {
        var previous = _previous ?? frame;
        var survivors = new Dictionary<int, Hypothesis>();
        foreach (var hypothesis in _hypotheses)
        {
            var predicted = hypothesis with { Filter = hypothesis.Filter.Predict(previous, frame) };
            foreach (var successor in Transitions.From(predicted, frame, _index))
            {
                var weighed = Evidence.Weigh(successor, previous, frame, _index);
                var state = StateOf(weighed);
                if (!survivors.TryGetValue(state, out var rival) || weighed.Cost < rival.Cost)
                {
                    survivors[state] = weighed;
                }
            }
        }

        // The level hypothesis is never pruned, since a ride that was a false detection would never end.
        var limit = survivors.Values.Min(survivor => survivor.Cost) + PruningCost;
        _hypotheses = [.. survivors.Values.Where(survivor => survivor.Cost < limit || survivor.Phase == Phase.Level)];
        _previous = frame;
        _index++;
    }

    /// <summary>Equal for hypotheses with the same possible futures, of which only the best need be kept.</summary>
    private static int StateOf(Hypothesis hypothesis)
    {
        var onRamp = hypothesis is { Phase: Phase.Starting or Phase.Stopping, Activity: not Activity.Elevator };
        var age = onRamp ? hypothesis.Age : 0;
        return ((int)hypothesis.Activity << 12) | ((hypothesis.Direction + 1) << 8) | ((int)hypothesis.Phase << 4) | age;
    }
}
