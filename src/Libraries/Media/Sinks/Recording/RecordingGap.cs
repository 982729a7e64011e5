namespace Ng911.Media;

/// <summary>A stretch of one file of a recording that is lost for good.</summary>
public sealed record RecordingGap(MediaKind Kind, DateTimeOffset From, TimeSpan Length, string Cause);
