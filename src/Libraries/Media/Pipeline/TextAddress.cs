namespace Ng911.Media;

/// <summary>Who some text is from and who may read it.</summary>
/// <param name="Typist">The party who typed it, or null for text from the application.</param>
/// <param name="Audience">The typist's audience at the time of typing, or null for everybody.</param>
/// <param name="OnlyTo">The one party to whom the application sent it, or null for typed text.</param>
internal sealed record TextAddress(TextSource Source, MediaParty? Typist, MediaParty[]? Audience, MediaParty? OnlyTo);
