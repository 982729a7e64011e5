namespace Ng911.Indoor.Measuring;

/// <summary>Dead reckoning from one anchor: turns metres and flights into floors, and accumulates the uncertainty.</summary>
internal sealed class Reckoning(Building building, Anchor? anchor, TimeSpan start)
{
    // The allowed ratio of measured to counted floors. With one flight more or fewer on each floor than expected, it falls
    // outside.
    private const double MinAgreement = 0.78;
    private const double GreatestAgreement = 1.65;

    // Floors. Enough for the measured rise to say which floor a half landing is nearer to.
    private const double Nudge = 0.1;
    private const double OnFloor = 0.25;

    // Floors run from 3 m in homes to 4.5 m in offices.
    private const double AssumedHeightError = 0.14;

    // No landing takes this long to cross.
    private static readonly TimeSpan Corridor = TimeSpan.FromSeconds(12);

    private readonly int _origin = anchor?.Floor ?? Building.DefaultEntryFloor;
    private double _level = anchor?.Floor ?? Building.DefaultEntryFloor;
    private double _rise;
    private double _riseVariance;
    private double _misfit;

    public Building Building => building;

    public TimeSpan Start => start;

    public int Floor => (int)Math.Floor(_level + 0.5);

    public void Follow(Stretch stretch)
    {
        _rise += stretch.Rise;
        _riseVariance += stretch.Variance;
        switch (stretch.Activity)
        {
            case Activity.Stairs:
                _level = AfterStairs(stretch);
                break;

            case Activity.Elevator or Activity.Escalator:
                // Rides run from floor to floor, so their small errors need not add up.
                MoveTo(Floor);
                _level = building.LevelAfterRise(_level, stretch.Rise);
                MoveTo(stretch.IsOver ? Floor : _level);
                break;

            case Activity.Walking when stretch.End - stretch.Start > Corridor:
                MoveTo(Floor);
                break;
        }

        MoveTo(anchor is null ? _level : building.Confine(_level));
    }

    public FloorEstimate Conclude(TimeSpan end, Barometer barometer)
    {
        var height = building.MetresBetween(_origin, _level);
        var assumed = building.KnowsHeightOf(Math.Min(Floor, _origin)) ? 0 : AssumedHeightError * height;
        var spread = Math.Sqrt(_riseVariance + _misfit + (assumed * assumed));
        var uncertainty = (anchor?.Uncertainty ?? 0) + (2 * spread) + Math.Abs(building.MetresBetween(Floor, _level));
        var verdict = barometer.Judge(start, end, _rise, _riseVariance);
        return new FloorEstimate(Floor, building.LabelOf(Floor), height, uncertainty, anchor, verdict);
    }

    /// <summary>The count of landings is exact where the stairs are as described; the rise tells whether they are.</summary>
    private double AfterStairs(Stretch stairs)
    {
        var measured = building.LevelAfterRise(_level, stairs.Rise);
        var counted = building.LevelAfterFlights(_level, Math.Sign(stairs.Rise) * stairs.Flights);
        if ((measured - _level) / (counted - _level) is not (> MinAgreement and < GreatestAgreement))
        {
            return measured;
        }

        _misfit += Math.Pow(building.MetresBetween(counted, measured) / 2, 2);
        return Math.Abs(counted - Math.Round(counted)) < OnFloor
            ? Math.Round(counted)
            : counted + Math.Clamp(measured - counted, -Nudge, Nudge);
    }

    // The more a measurement must be adjusted to fit the building, the greater the uncertainty.
    private void MoveTo(double level)
    {
        _misfit += Math.Pow(building.MetresBetween(_level, level), 2);
        _level = level;
    }
}
