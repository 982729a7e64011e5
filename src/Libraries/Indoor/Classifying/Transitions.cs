using System.Numerics;
using Ng911.Indoor.Signals;

namespace Ng911.Indoor.Classifying;

/// <summary>
/// The allowed transitions between states, from how stairs, escalators and elevators are built. A cost is the negative log of the
/// probability in one frame: 3 is once in ten seconds, 6 once in three minutes.
/// </summary>
internal static class Transitions
{
    private const double NewFlight = 5.5;
    private const double FlightAfterLanding = 4;
    private const double FlightAfterTurn = 1;
    private const double FlightEnds = 1.5;
    private const double NewRide = 6;
    private const double RideEnds = 3;
    private const double RideGoesOn = 0.03;
    private const double PhaseEnds = 1;
    private const double ElevatorChangesSpeed = 5;

    private const int LongestLanding = (int)(8 / Frame.Seconds);
    private const double LandingTurn = 70;

    // Passenger elevators run at 0.5 m/s and more, and some creep the last of the way.
    private const double SlowestElevator = 0.38;
    private const double SlowestCreep = 0.1;
    private const double RestNoise = 0.04 * 0.04;

    // Risers of 15 to 20 cm, at 1.3 to 2 steps a second.
    private static readonly Speed Climbing = new(0.29, 0.07);
    private const double PaceChange = 0.045;

    // Escalators run at about 0.5 m/s on a slope of 30°.
    private static readonly Speed Escalating = new(0.25, 0.035);

    // Comfort keeps an elevator's acceleration under about 1.5 m/s².
    private static readonly Speed ElevatorGain = new(0.6 * Frame.Seconds, 0.4 * Frame.Seconds);

    /// <summary>The frames over which a flight or an escalator reaches its speed, as the smoothing shows it.</summary>
    public static int RampOf(Activity activity) => activity == Activity.Stairs ? 3 : 4;

    public static IEnumerable<Hypothesis> From(Hypothesis from, Frame frame, int index) => from switch
    {
        { IsMoving: false } => FromLevel(from, frame, index),
        { Activity: Activity.Elevator } => InElevator(from),
        _ => OnSlope(from, frame, index),
    };

    private static IEnumerable<Hypothesis> FromLevel(Hypothesis from, Frame frame, int index)
    {
        yield return from is { Phase: Phase.Stopped, Age: >= LongestLanding } ? from.Settle() : from.Stay();
        for (var direction = -1; direction <= 1; direction += 2)
        {
            yield return BeginFlight(from, direction, frame, index);
            yield return from.Begin(Activity.Escalator, direction, index, NewRide, Escalating, Climbing);
            yield return Accelerate(from.Begin(Activity.Elevator, direction, index, NewRide, default, default), 1);
        }
    }

    // One flight makes another likely, at much the same pace, and the more so after a turn.
    private static Hypothesis BeginFlight(Hypothesis from, int direction, Frame frame, int index)
    {
        if (from.Activity != Activity.Stairs || from.Direction != direction)
        {
            return from.Begin(Activity.Stairs, direction, index, NewFlight, default, Climbing);
        }

        var cost = from.TurnSinceStopping(frame) < LandingTurn ? FlightAfterLanding : FlightAfterTurn;
        var pace = new Speed(double.Lerp(direction * from.Filter.ClimbSpeed, Climbing.Mean, 0.25), PaceChange);
        return from.Begin(Activity.Stairs, direction, index, cost, default, pace);
    }

    private static IEnumerable<Hypothesis> OnSlope(Hypothesis from, Frame frame, int index)
    {
        if (from.Phase == Phase.Moving)
        {
            var onStairs = from.Activity == Activity.Stairs;
            return
            [
                from.Stay(onStairs ? 0 : RideGoesOn),
                from.Enter(Phase.Stopping, onStairs ? FlightEnds : RideEnds) with { Heading = frame.Heading },
            ];
        }

        if (from.Age < RampOf(from.Activity))
        {
            return [from.Stay()];
        }

        // A short landing leaves no level frame between two flights.
        return from.Phase == Phase.Starting ? [from.Enter(Phase.Moving)] : FromLevel(from.Enter(Phase.Stopped), frame, index);
    }

    private static IEnumerable<Hypothesis> InElevator(Hypothesis from)
    {
        var speed = from.Direction * from.Filter.RideSpeed;
        switch (from.Phase)
        {
            case Phase.Starting:
                yield return Accelerate(from.Stay(), 1);
                if (speed > SlowestElevator)
                {
                    yield return from.Enter(Phase.Moving, PhaseEnds);
                    yield return Accelerate(from.Enter(Phase.Stopping, PhaseEnds), -1);
                }

                break;

            case Phase.Moving:
                yield return from.Stay(RideGoesOn);
                yield return Accelerate(from.Enter(Phase.Stopping, RideEnds), -1);
                yield return Accelerate(from.Enter(Phase.Starting, ElevatorChangesSpeed), 1);
                break;

            default:
                yield return Halt(from);
                if (speed > 0)
                {
                    yield return Accelerate(from.Stay(), -1);
                }

                if (speed > SlowestCreep)
                {
                    yield return from.Enter(Phase.Moving, ElevatorChangesSpeed);
                }

                break;
        }
    }

    private static Hypothesis Accelerate(Hypothesis ride, int sense) =>
        ride with { Filter = ride.Filter.Accelerate(ElevatorGain.Toward(sense * ride.Direction)) };

    // An elevator must stop at zero speed. Any speed left over is drift that built up during the ride, so half of it times the
    // duration is taken off the height.
    private static Hypothesis Halt(Hypothesis ride)
    {
        var (filter, surprise) = ride.Filter.ObserveZero(Vector4.UnitZ, RestNoise);
        var lifted = ride.Lifted - (ride.Filter.RideSpeed * (ride.End - ride.First) * Frame.Seconds / 2);
        return ride.Enter(Phase.Stopped, surprise - (Math.Log(RestNoise) / 2)) with { Filter = filter, Lifted = lifted };
    }
}
