namespace Ng911.Media;

/// <summary>A span of time that is permanently missing from one file of a recording.</summary>
public sealed record RecordingGap(MediaKind Kind, DateTimeOffset From, TimeSpan Length, string Cause);
