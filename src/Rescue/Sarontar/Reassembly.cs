namespace Ng911.Rescue.Sarontar;

/// <summary>Joins the parts of sectors and photos from one connection, in whatever order they come.</summary>
/// <param name="capacity">How many may be unfinished at once. A photo can hold 2 MB.</param>
/// <param name="abandoned">Is told of each that is given up.</param>
internal sealed class Reassembly(int capacity, TimeProvider time, Action<string> abandoned)
{
    public static readonly TimeSpan PartTimeout = TimeSpan.FromMinutes(10);

    // The one that has waited longest for a part is first.
    private readonly List<Unfinished> _unfinished = [];

    /// <summary>A message that is whole already comes straight back.</summary>
    public MessageResult Add(SarontarMessage message)
    {
        Abandon(whole => time.GetElapsedTime(whole.LastPart) > PartTimeout);
        return message switch
        {
            PhotoPart part => Collect($"photo {part.Name} of team {part.Team}", part.Total, part.Number, part) is { } parts
                ? Join(parts)
                : default,
            SectorPart part => Collect(NameOf(part), part.Total, part.Number - 1, part) is { } parts ? Join(parts) : default,
            _ => new(message),
        };
    }

    /// <summary>For when the connection has ended. §5.3.2: a terminal does not resume a photo.</summary>
    public void AbandonAll() => Abandon(_ => true);

    private static string NameOf(SectorPart part) =>
        $"sector {part.Id} of {FieldWriter.Time(part.LocalTime)} for team {part.Team}";

    private static MessageResult Join(SectorPart[] parts)
    {
        var sector = new Sector(parts[0].Team, parts[0].Id, parts[0].LocalTime, [.. parts.SelectMany(part => part.Vertices)]);
        return sector.Vertices.Count < Sector.MinVertices ? new(null, "The sector has too few vertices") : new(sector);
    }

    private static MessageResult Join(PhotoPart[] parts)
    {
        var content = new byte[parts.Sum(part => part.Payload.Length)];
        var length = 0;
        foreach (var part in parts)
        {
            part.Payload.CopyTo(content.AsMemory(length));
            length += part.Payload.Length;
        }

        // §4.4 gives the sentence a fixed size, so the last payload may be padded.
        var found = PhotoCaption.Find(content);
        if (found is (_, var stated) && stated < length && stated > length - parts[^1].Payload.Length)
        {
            length = stated;
        }

        return new(new Photo(parts[0].Team, parts[0].Name, content.AsMemory(0, length), found?.Caption));
    }

    private static bool Contradicts(SarontarMessage? held, SarontarMessage part) => (held, part) switch
    {
        (PhotoPart first, PhotoPart second) => !first.Payload.Span.SequenceEqual(second.Payload.Span),
        (SectorPart first, SectorPart second) => !first.Vertices.SequenceEqual(second.Vertices),
        _ => false,
    };

    /// <summary>All the parts, if this was the last one missing.</summary>
    private T[]? Collect<T>(string name, int total, int index, T part)
        where T : SarontarMessage
    {
        // A part that disagrees with those held belongs to something new under an old name.
        Abandon(held => held.Name == name && (held.Parts.Length != total || Contradicts(held.Parts[index], part)));
        var parts = _unfinished.Find(held => held.Name == name)?.Parts ?? new SarontarMessage?[total];
        _unfinished.RemoveAll(held => held.Name == name);
        parts[index] = part;
        if (!parts.Contains(null))
        {
            return [.. parts.Cast<T>()];
        }

        _unfinished.Add(new Unfinished(name, parts, time.GetTimestamp()));
        if (_unfinished.Count > capacity)
        {
            var oldest = _unfinished[0];
            Abandon(held => held == oldest);
        }

        return null;
    }

    private void Abandon(Predicate<Unfinished> which)
    {
        foreach (var held in _unfinished.FindAll(which))
        {
            _unfinished.Remove(held);
            abandoned($"{held.Name}, with {held.Parts.Count(part => part is not null)} of {held.Parts.Length} parts");
        }
    }

    private sealed record Unfinished(string Name, SarontarMessage?[] Parts, long LastPart);
}
