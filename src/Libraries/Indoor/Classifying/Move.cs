namespace Ng911.Indoor.Classifying;

/// <summary>One ride, or one flight of stairs.</summary>
/// <param name="First">The index of its first frame.</param>
/// <param name="End">The index of the frame after its last.</param>
/// <param name="Rise">In metres, with <paramref name="Variance"/> in square metres.</param>
internal sealed record Move(Activity Activity, int First, int End, double Rise, double Variance, bool IsOver);
