using Ng911.Indoor.Tests.Simulation;

namespace Ng911.Indoor.Tests;

public class BarometerTests
{
    private const double HectopascalsInMetre = 0.119;

    private static readonly Walker Climber = new Walker(1).Stand(5).Walk(10).Stairs(3).Walk(5).Stand(5);
    private static readonly Segment Stairs = Climber.Truth[2];

    [Fact]
    public void Barometer_ThatAgrees_NarrowsTheUncertainty()
    {
        var (alone, helped) = (Follow().Estimate, Follow(time => new(time, Pressure(time))).Estimate);

        Assert.Equal((BarometerVerdict.Absent, BarometerVerdict.Agrees, 4), (alone.Barometer, helped.Barometer, helped.Floor));
        Assert.True(helped.Uncertainty < alone.Uncertainty);
    }

    [Fact]
    public void Barometer_InAPressurisedStairwell_IsSetAside()
    {
        // Fans raise a stairwell by up to about 0.8 hPa, which reads as two floors down.
        var estimate = Follow(time => new(time, Pressure(time) + (time > (Stairs.Start + Stairs.End) / 2 ? 0.8 : 0))).Estimate;

        Assert.Equal(Follow().Estimate with { Barometer = BarometerVerdict.SetAside }, estimate);
    }

    [Fact]
    public void Barometer_InASquall_AgreesOnlyAgainstAReference()
    {
        static double Squall(TimeSpan time) => time.TotalSeconds * 0.02;

        var unaided = Follow(time => new(time, Pressure(time) + Squall(time))).Estimate;
        var referred = Follow(time => new(time, Pressure(time) + Squall(time), 1002 + Squall(time))).Estimate;

        Assert.Equal((BarometerVerdict.SetAside, 4), (unaided.Barometer, unaided.Floor));
        Assert.Equal((BarometerVerdict.Agrees, 4), (referred.Barometer, referred.Floor));
    }

    private static double Pressure(TimeSpan time) =>
        1000 - (HectopascalsInMetre * Stairs.Rise * Math.Clamp((time - Stairs.Start) / (Stairs.End - Stairs.Start), 0, 1));

    private static FloorTracker Follow(Func<TimeSpan, PressureSample>? barometer = null)
    {
        var tracker = Tracking.Follow(new Phone(1).Record(Climber));
        for (var second = 0; barometer is not null && second < Climber.Now; second++)
        {
            tracker.Add(barometer(TimeSpan.FromSeconds(second)));
        }

        return tracker;
    }
}
