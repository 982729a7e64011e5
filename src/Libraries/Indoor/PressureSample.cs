namespace Ng911.Indoor;

/// <summary>One reading of the phone's barometer.</summary>
/// <param name="Reference">What a fixed barometer nearby read at the same time, in hectopascals; it cancels the weather.</param>
public readonly record struct PressureSample(TimeSpan Time, double Hectopascals, double? Reference = null);
