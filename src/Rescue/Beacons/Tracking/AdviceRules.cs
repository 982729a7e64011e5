namespace Ng911.Rescue.Beacons.Tracking;

/// <summary>Our own rules for 406 MHz messages come first, and then the rules of §5.</summary>
internal static class AdviceRules
{
    public static (Advice, string Reason) For(PositionFilter filter, SignalType signal, int passes, BeaconMessage? message)
    {
        var caveat = filter.HasConflict ? "; its reported positions disagree"
            : filter.Candidates.Count > 1 ? "; the mirror position is not yet ruled out"
            : "";
        var (advice, reason) = message switch
        {
            { IsTest: true } => (Advice.Wait, "This is a test or calibration signal, not distress"),
            { IsCancellation: true } => (Advice.Check, "The beacon has cancelled its alert, so confirm that with the operator"),
            not null when filter.Candidates.Count == 0 =>
                (Advice.Check, "A 406 MHz beacon is on but not yet located, so look up its registration"),
            not null when filter.IsEncoded => (Advice.Act, "A 406 MHz beacon has sent its own position"),
            _ => ForDoppler(filter.Grade, signal, passes),
        };
        return (advice, $"{reason}{caveat}.");
    }

    private static (Advice, string) ForDoppler(Grade grade, SignalType signal, int passes) => grade switch
    {
        Grade.Good => (Advice.Act, "The position is graded good, which warrants action at once"),
        Grade.Mediocre => (Advice.Act, "The position is graded mediocre, which warrants action at once"),
        _ when !signal.IsUnknown =>
            (Advice.Check, "The transmitter is real but poorly located, so make communication checks before sending anyone"),
        _ when passes > 1 =>
            (Advice.Wait, $"The signal is confirmed by {passes} passes but too poorly located to act on without other evidence"),
        _ => (Advice.Wait, "One poor detection of an unknown signal needs another pass or other evidence"),
    };
}
