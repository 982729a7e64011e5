using System.Collections.Immutable;
using System.Numerics;
using Ng911.Indoor.Signals;

namespace Ng911.Indoor.Classifying;

internal enum Phase
{
    Level,
    Starting,
    Moving,
    Stopping,

    /// <summary>Level again, but so recently that the move is still being measured, and may continue after a landing.</summary>
    Stopped,
}

/// <summary>
/// One explanation of the journey so far: the finished moves, the current one, and how badly they fit the data.
/// </summary>
internal sealed record Hypothesis
{
    /// <summary>The negative log of its probability, give or take a constant.</summary>
    public double Cost { get; init; }

    public SpeedFilter Filter { get; init; } = SpeedFilter.AtRest;

    public ImmutableStack<Move> Past { get; init; } = [];

    public Activity Activity { get; init; }

    /// <summary>1 going up and -1 going down.</summary>
    public int Direction { get; init; }

    public Phase Phase { get; init; }

    /// <summary>The frames spent in this phase, the present one included.</summary>
    public int Age { get; init; }

    public int First { get; init; }

    public int End { get; init; }

    /// <summary>The heading when the move began to stop.</summary>
    public double Heading { get; init; }

    /// <summary>The seconds spent at each of the filter's two speeds, so that a better speed corrects the whole move.</summary>
    public Vector4 Exposure { get; init; }

    /// <summary>The metres risen in an elevator, whose speed is not one number.</summary>
    public double Lifted { get; init; }

    public bool IsMoving => Phase is Phase.Starting or Phase.Moving or Phase.Stopping;

    public double Rise => Lifted + Filter.Sum(Exposure).Mean;

    /// <summary>Newest first. A flight or an escalator ride that is only starting is left out, as too uncertain.</summary>
    public ImmutableStack<Move> Moves => Phase == Phase.Level || (Phase == Phase.Starting && Activity != Activity.Elevator)
        ? Past
        : Past.Push(new Move(Activity, First, End, Rise, Filter.Sum(Exposure).Variance, !IsMoving));

    public Hypothesis Stay(double cost = 0) => this with { Age = Age + 1, Cost = Cost + cost };

    public Hypothesis Enter(Phase phase, double cost = 0) => this with { Phase = phase, Age = 1, Cost = Cost + cost };

    public Hypothesis Settle() => new() { Cost = Cost, Filter = Filter.Expect(default, default), Past = Moves };

    public Hypothesis Begin(Activity activity, int direction, int frame, double cost, Speed ride, Speed climb) => new()
    {
        Cost = Cost + cost,
        Filter = Filter.Expect(ride.Toward(direction), climb.Toward(direction)),
        Past = Moves,
        Activity = activity,
        Direction = direction,
        Phase = Phase.Starting,
        Age = 1,
        First = frame,
    };

    public double TurnSinceStopping(Frame frame) => Math.Abs(frame.Heading - Heading);
}
