namespace Ng911.Rescue.People;

/// <summary>Someone who can be called out.</summary>
/// <param name="Phone">In E.164.</param>
internal sealed record Person(string Id, string Name, string Phone, IReadOnlyList<string> Skills, bool Available = true);
