namespace Ng911.Indoor.Tests.Simulation;

/// <summary>Scripts how one person's body moves through a building, and remembers the truth. The seed chooses the gait.</summary>
internal sealed class Walker
{
    private readonly Random _random;
    private readonly double _cadence;
    private readonly double _bounce;
    private readonly double _riser;

    public Walker(int seed, double floorHeight = 3.5)
    {
        _random = new Random(seed);
        (_cadence, _bounce, _riser) = (_random.Between(1.5, 2.1), _random.Between(1, 2.4), _random.Between(0.15, 0.195));
        FloorHeight = floorHeight;
        Cadence = new Track(_cadence);
    }

    public double FloorHeight { get; }

    public double Now { get; private set; }

    public int Floor { get; private set; } = 1;

    public List<Segment> Truth { get; } = [];

    /// <summary>Vertical speeds in m/s: of the legs, of a machine, and of the hand that holds the phone.</summary>
    public Track Climb { get; } = new();

    public Track Ride { get; } = new();

    public Track Hand { get; } = new();

    public Track Forward { get; } = new();

    public Track Heading { get; } = new();

    public Track Cadence { get; }

    /// <summary>The amplitude of the steps' vertical acceleration.</summary>
    public Track Bounce { get; } = new();

    /// <summary>0 with the phone where it started, and 1 once it has gone from hand to pocket or back.</summary>
    public Track Swapped { get; } = new();

    public Walker Stand(double seconds) => Record(Activity.Standing, 0, () => Pace(seconds, 0, 0));

    /// <summary>Moves the phone by half a metre and a quarter turn, without advancing the clock.</summary>
    public Walker SwapCarry(double after)
    {
        var speed = Swapped.Final == 0 ? -0.4 : 0.4;
        Swapped.Ease(Now + after + 0.6, 1.5, 1 - Swapped.Final);
        Hand.Ease(Now + after, 0.6, speed);
        Hand.Ease(Now + after + 1.2, 0.6, 0);
        return this;
    }

    /// <summary>A corridor with corners and U-turns, at which the steps soften just as they do on a landing.</summary>
    public Walker Walk(double seconds) => Record(Activity.Walking, 0, () =>
    {
        for (var end = Now + seconds; Now < end;)
        {
            Pace(Math.Min(end - Now + 0.5, _random.Between(4, 20)), _random.Between(0.85, 1.15), 1.3);
            if (Now < end)
            {
                Turn(_random.Between(1.2, 2.5), _random.Side() * (_random.Chance(0.3) ? 180 : 90));
            }
        }
    });

    public Walker Stairs(int floors, int flightsInFloor = 2, double turn = 180) => Record(Activity.Stairs, floors, () =>
    {
        var (flights, side) = (Math.Abs(floors) * flightsInFloor, _random.Side());
        var steps = Math.Round(FloorHeight / flightsInFloor / _riser);
        var vigour = floors > 0 ? _random.Between(1, 1.4) : _random.Between(1.2, 1.8);
        for (var flight = 1; flight <= flights; flight++)
        {
            var cadence = _cadence * (floors > 0 ? _random.Between(0.78, 0.98) : _random.Between(0.92, 1.15));
            var seconds = steps / cadence;
            Climb.Ease(Now, _random.Between(0.5, 1.2), floors * FloorHeight / flights / seconds);
            Pace(seconds, vigour, 0.5, cadence);
            Climb.Ease(Now, _random.Between(0.5, 1.2), 0);
            if (flight < flights)
            {
                Turn(_random.Between(3, 6) / _cadence, side * turn);
            }
        }
    });

    /// <summary>From a hydraulic car at 0.5 m/s to an express at 5, as the distance allows.</summary>
    public Walker Elevator(int floors) => Record(Activity.Elevator, floors, () =>
    {
        var (distance, acceleration) = (Math.Abs(floors) * FloorHeight, _random.Between(0.4, 1.1));
        var rated = Math.Max(_random.Between(0.5, 1.8), distance / _random.Between(12, 25));
        var speed = Math.Min(Math.Min(rated, 5), Math.Sqrt(distance * acceleration));
        var ramp = speed / acceleration;
        Ride.Ease(Now + (ramp / 2), ramp, Math.Sign(floors) * speed);
        Ride.Ease(Now + (ramp / 2) + (distance / speed), ramp, 0);
        Pace(ramp + (distance / speed), 0, 0);
    });

    /// <param name="walked">The share of the rise that is covered while walking on the moving steps.</param>
    public Walker Escalator(int floors, double walked = 0) => Record(Activity.Escalator, floors, () =>
    {
        var (distance, ride, climb) = (Math.Abs(floors) * FloorHeight, _random.Between(0.45, 0.65) / 2, 0.2 * 0.8 * _cadence);
        Pace(walked < 1 ? 1.2 : 0, 0, 0.5);
        Ride.Ease(Now, _random.Between(1.2, 2.4), Math.Sign(floors) * ride);
        Pace(distance * (1 - walked) / ride, 0, 0.5);
        if (walked > 0)
        {
            Climb.Ease(Now, 1, Math.Sign(floors) * climb);
            Pace(distance * walked / (ride + climb), 1.3, 0.9, 0.8 * _cadence);
            Climb.Ease(Now, 1, 0);
        }

        Ride.Ease(Now, _random.Between(1.2, 2.4), 0);
        Pace(walked > 0 ? 0 : 1, 0, 0.5);
    });

    private void Turn(double seconds, double degrees)
    {
        Heading.Ease(Now + (seconds / 2), seconds + 0.8, Heading.Final + double.DegreesToRadians(degrees + _random.Normal(10)));
        Pace(seconds, _random.Between(0.55, 0.9), 0.7);
    }

    private void Pace(double seconds, double vigour, double speed, double? cadence = null)
    {
        if (seconds > 0)
        {
            Bounce.Ease(Now, 0.7, vigour * _bounce);
            Forward.Ease(Now, 1, speed);
            Cadence.Ease(Now, 0.7, cadence ?? _cadence * _random.Between(0.95, 1.05));
            Now += seconds;
        }
    }

    private Walker Record(Activity activity, int floors, Action act)
    {
        var start = Now;
        act();
        Floor += floors;
        Truth.Add(new Segment(activity, TimeSpan.FromSeconds(start), TimeSpan.FromSeconds(Now), floors * FloorHeight, Floor));
        return this;
    }
}
