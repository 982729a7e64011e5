using Ng911.Location;
using Ng911.Platform.Storage;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Incidents;

/// <summary>
/// Incidents and their notes. Recent ones are held in memory, so that no call waits for the database. Used on the loop only.
/// </summary>
internal sealed class IncidentBook(Store store, WriteQueue writes, PsapOptions options, TimeProvider time)
{
    private readonly Dictionary<string, Incident> _recent = [];

    public event Action<Incident>? Changed;

    /// <summary>Those that a call-taker has given a type and a place, and has worked on lately.</summary>
    public IEnumerable<Incident> Open => _recent.Values.Where(incident =>
        incident is { IsClosed: false, Type: not null, Place: not null }
        && time.GetUtcNow() - incident.UpdatedAt <= options.NearbyWithin);

    private DateTimeOffset Horizon => time.GetUtcNow() - options.NearbyWithin - TimeSpan.FromDays(1);

    public async Task RestoreAsync()
    {
        foreach (var incident in await LoadAsync("updated_at >= @since", new { since = Horizon.ToUnixTimeMilliseconds() }))
        {
            _recent.TryAdd(incident.Id, incident);
        }
    }

    /// <summary>
    /// The incident of a call in progress, which is recent by nature; blank if nothing has been written about it.
    /// </summary>
    public Incident Of(CallRecord call) =>
        _recent.GetValueOrDefault(call.Identifiers.IncidentId) ?? new Incident(call.Identifiers.IncidentId);

    /// <summary>Where help is needed: the place that a call-taker has set, or else the caller's.</summary>
    public Place? PlaceOf(CallRecord call) => Of(call) is { IsCorrected: true } incident ? incident.Place : call.Location?.Place;

    /// <summary>The incident of any call.</summary>
    public async Task<Incident> OfAsync(CallRecord call)
    {
        var id = call.Identifiers.IncidentId;
        if (!_recent.ContainsKey(id)
            && (call.ArrivedAt < Horizon || call.Kind == CallKind.Callback)
            && await LoadAsync("id = @id", new { id }) is [var old])
        {
            _recent.TryAdd(id, old);
        }

        return Of(call);
    }

    /// <summary>The nearest open incident that a caller is surely close to: a location a mile wide matches none.</summary>
    public Incident? Near(CallRecord call)
    {
        if (call.Location?.Place is not { Shape: { } caller, IsDefault: false } place
            || caller.UncertaintyMetres > options.NearbyMetres
            || "default".Equals(place.Method, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        double MetresTo(Incident incident) => incident.Place!.Shape?.Center.MetresTo(caller.Center) ?? double.PositiveInfinity;
        return Open
            .Where(incident => incident.Id != call.Identifiers.IncidentId && MetresTo(incident) < options.NearbyMetres)
            .MinBy(MetresTo);
    }

    public void Save(Incident incident)
    {
        foreach (var old in _recent.Values.Where(old => old.UpdatedAt < Horizon).ToList())
        {
            _recent.Remove(old.Id);
        }

        _recent[incident.Id] = incident = incident with { UpdatedAt = time.GetUtcNow() };
        writes.Add(
            """
            INSERT INTO incidents (id, type, pidf_lo, corrected, closed, updated_at)
            VALUES (@Id, @type, @document, @corrected, @closed, @at)
            ON CONFLICT (id) DO UPDATE
            SET type = @type, pidf_lo = @document, corrected = @corrected, closed = @closed, updated_at = @at
            """,
            new
            {
                incident.Id,
                type = Stored.Text(incident.Type),
                document = incident.Place is null ? null : Stored.Document(incident.Place),
                corrected = incident.IsCorrected ? 1 : 0,
                closed = incident.IsClosed ? 1 : 0,
                at = incident.UpdatedAt.ToUnixTimeMilliseconds(),
            });
        Changed?.Invoke(incident);
    }

    /// <summary>Adds a note, or replaces the one with its id.</summary>
    public void Save(Incident incident, IncidentNote note)
    {
        writes.Add(
            """
            INSERT INTO incident_notes (incident, id, author, agency, written_at, text)
            VALUES (@incident, @id, @author, @agency, @at, @text)
            ON CONFLICT (incident, id) DO UPDATE SET written_at = @at, text = @text
            """,
            new
            {
                incident = incident.Id,
                id = Stored.Text(note.Id),
                author = Stored.Text(note.Author),
                agency = Stored.Text(note.Agency),
                at = note.WrittenAt.ToUnixTimeMilliseconds(),
                text = Stored.Text(note.Text),
            });
        var notes = incident.Notes.Where(other => other.Id != note.Id).Append(note).OrderBy(other => other.WrittenAt);
        Save(incident with { Notes = [.. notes] });
    }

    private async Task<List<Incident>> LoadAsync(string condition, object values)
    {
        var notes = (await store.QueryAsync<(string Incident, string Id, string Author, string Agency, long At, string Text)>(
            $"""
            SELECT incident, id, author, agency, written_at, text
            FROM incident_notes
            WHERE incident IN (SELECT id FROM incidents WHERE {condition})
            ORDER BY written_at
            """,
            values))
            .ToLookup(row => row.Incident,
                row => new IncidentNote(row.Id, row.Author, row.Agency, Stored.Time(row.At), row.Text));
        var rows = await store.QueryAsync<(string Id, string? Type, string? Document, long Corrected, long Closed, long At)>(
            $"SELECT id, type, pidf_lo, corrected, closed, updated_at FROM incidents WHERE {condition}", values);
        return
        [
            .. rows.Select(row => new Incident(row.Id)
            {
                Type = row.Type,
                Place = Stored.Place(row.Document),
                IsCorrected = row.Corrected == 1,
                IsClosed = row.Closed == 1,
                UpdatedAt = Stored.Time(row.At),
                Notes = [.. notes[row.Id]],
            }),
        ];
    }
}
