namespace Ng911.Platform.Hosting;

/// <summary>One line of <c>ng911 check</c>: what a file holds, or a warning about it.</summary>
public sealed record Finding(string Text, bool IsWarning = false);
