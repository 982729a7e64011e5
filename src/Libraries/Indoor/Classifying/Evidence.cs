using System.Numerics;
using Ng911.Indoor.Signals;

namespace Ng911.Indoor.Classifying;

/// <summary>Scores a hypothesis against one frame: mainly by its vertical velocity, and also by its steps and turns.</summary>
internal static class Evidence
{
    // How far, in m/s, the phone's smoothed velocity differs from the body's: at rest, per unit of bounce, and per radian of
    // tilt.
    private const double Sway = 0.01;
    private const double SwayPerBounce = 0.015;
    private const double SwayPerRadian = 0.6;

    // As fractions of the speed: how uneven a climb is, and how far a ramp differs from the expected one.
    private const double Unevenness = 0.08;
    private const double RampError = 0.12;

    private const double JoltCost = 5;
    private const double JoltSpread = 0.3;

    // The International Building Code allows a flight 12 feet; the longest escalators rise about 60 m.
    private const double HighestFlight = 3.7;
    private const double HighestEscalator = 60;

    // Degrees a second. A flight is straight, and whoever turns faster than this is most likely on a landing.
    private const double BriskTurn = 40;

    // The cost of each frame of these unlikely behaviours.
    private const double RisingWithoutSteps = 2;
    private const double TurningOnFlight = 0.7;
    private const double TooHigh = 0.6;
    private const double WalkingOnEscalator = 0.04;
    private const double TurningOnEscalator = 1.5;
    private const double WalkingInElevator = 0.8;

    // Steps soften at a corridor's corners too, so this is worth little beside the velocity.
    private const double SwellCredit = 2;
    private const double GreatestSwell = 0.3;

    public static Hypothesis Weigh(Hypothesis hypothesis, Frame previous, Frame frame, int index)
    {
        var share = ShareOfSpeed(hypothesis);
        var speeds = (float)share * hypothesis.Activity switch
        {
            Activity.Stairs => Vector4.UnitW,
            Activity.Escalator => Vector4.UnitZ + ((float)frame.Stepping * Vector4.UnitW),
            _ => Vector4.UnitZ,
        };
        var (filter, surprise) = Observe(hypothesis.Filter, Vector4.UnitX + speeds, Noise(hypothesis, frame, share));
        if (!hypothesis.IsMoving)
        {
            return hypothesis with { Filter = filter, Cost = hypothesis.Cost + surprise };
        }

        var manner = (share * BehaviourCost(hypothesis, previous, frame)) - Swell(hypothesis, previous, frame);
        var lifts = hypothesis.Activity == Activity.Elevator;
        return hypothesis with
        {
            Filter = filter,
            Cost = hypothesis.Cost + surprise + manner,
            End = index + 1,
            Exposure = lifts ? default : hypothesis.Exposure + (speeds * (float)Frame.Seconds),
            Lifted = lifts ? hypothesis.Lifted + (filter.RideSpeed * Frame.Seconds) : 0,
        };
    }

    private static double ShareOfSpeed(Hypothesis hypothesis)
    {
        if (!hypothesis.IsMoving || hypothesis.Phase == Phase.Moving || hypothesis.Activity == Activity.Elevator)
        {
            return hypothesis.IsMoving ? 1 : 0;
        }

        var eased = (1 - Math.Cos(Math.PI * hypothesis.Age / (Transitions.RampOf(hypothesis.Activity) + 1))) / 2;
        return hypothesis.Phase == Phase.Starting ? eased : 1 - eased;
    }

    private static double Noise(Hypothesis hypothesis, Frame frame, double share)
    {
        var sway = Sway + (SwayPerBounce * frame.Bounce) + (SwayPerRadian * frame.Tilt);
        var climb = frame.Stepping * Math.Abs(hypothesis.Filter.ClimbSpeed);
        var misfit = share switch
        {
            0 => 0,
            1 => Unevenness * climb,
            _ => RampError * (climb + Math.Abs(hypothesis.Filter.RideSpeed)),
        };
        return (sway * sway) + (misfit * misfit);
    }

    // One knock must not outweigh a minute of evidence, so any frame may be explained as a knock, at a fixed cost.
    private static (SpeedFilter Filter, double Surprise) Observe(SpeedFilter filter, Vector4 weights, double noise)
    {
        var plain = filter.ObserveZero(weights, noise);
        if (plain.Surprise < JoltCost + Math.Log(JoltSpread))
        {
            return plain;
        }

        var (jolted, surprise) = filter.Jolt(JoltSpread).ObserveZero(weights, noise);
        return plain.Surprise < surprise + JoltCost ? plain : (jolted, surprise + JoltCost);
    }

    /// <summary>The credit for a bounce that swells as a flight begins and dips as it ends.</summary>
    private static double Swell(Hypothesis hypothesis, Frame previous, Frame frame)
    {
        if (hypothesis is not { Activity: Activity.Stairs, Phase: Phase.Starting or Phase.Stopping } || previous.Stepping < 1)
        {
            return 0;
        }

        var growth = Math.Clamp((frame.Bounce / previous.Bounce) - 1, -GreatestSwell, GreatestSwell);
        return SwellCredit * (hypothesis.Phase == Phase.Starting ? growth : -growth);
    }

    /// <summary>The cost of behaviour that is rare in this activity.</summary>
    private static double BehaviourCost(Hypothesis hypothesis, Frame previous, Frame frame)
    {
        var turning = Math.Min(1, Math.Pow((frame.Heading - previous.Heading) / Frame.Seconds / BriskTurn, 2));
        var tooHigh = Math.Abs(hypothesis.Rise) > (hypothesis.Activity == Activity.Stairs ? HighestFlight : HighestEscalator);
        return hypothesis.Activity switch
        {
            Activity.Stairs => (RisingWithoutSteps * (1 - frame.Stepping))
                + (hypothesis.Phase == Phase.Moving ? TurningOnFlight * turning : 0)
                + (tooHigh ? TooHigh : 0),
            Activity.Escalator => (frame.Stepping * (WalkingOnEscalator + (TurningOnEscalator * turning)))
                + (tooHigh ? TooHigh : 0),
            _ => WalkingInElevator * frame.Stepping,
        };
    }
}
