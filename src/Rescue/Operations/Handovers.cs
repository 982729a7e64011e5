using System.Security.Cryptography;
using System.Text;
using Ng911.Emergency.Incidents;
using Ng911.Platform;

namespace Ng911.Rescue.Operations;

/// <summary>Opens an operation from a PSAP's EIDO. Handing the same incident over again adds what is new in it.</summary>
internal sealed class Handovers(Fetcher fetcher, OperationStore store, TimeProvider time)
{
    /// <exception cref="InputException">The link cannot be read.</exception>
    public async Task<Operation> TakeAsync(string link)
    {
        var (text, fault) = await fetcher.FetchAsync(link);
        Check.That(text is not null, $"The incident could not be read. {fault}.");
        var incident = EidoReader.Read(text, time.GetUtcNow()) ?? throw new InputException("The link does not lead to an EIDO.");
        var agency = incident.Agency ?? new Uri(link).Host;
        var subject = SubjectOf(incident);
        var asked = time.GetUtcNow();
        var operation = await store.OpenAsync(
            new Opened(NameOf(incident, agency), SummaryOf(incident), subject, incident.IncidentId)
            {
                By = agency,
                IsNews = true,
            });
        var isUpdate = operation.Opening.ReceivedAt < asked;

        // The coordinator may have moved the last known position since, so a new one is reported and not applied.
        IEnumerable<Entry> news =
        [
            .. incident.Notes.Where(note => note.Text.Trim() is not "")
                .Select(note => WithContentId(new Noted(note.Text) { By = $"{note.Author} at {note.Agency}" })),
            .. subject.LastKnown is { } spot && spot != operation.Opening.Subject.LastKnown
                ? [WithContentId(new Noted($"The PSAP now puts it at {spot} ({subject.Basis})."))]
                : Array.Empty<Entry>(),
        ];
        return await store.AddAsync(operation.Id, agency, _ => news.Select(entry => entry with { IsNews = isUpdate }));
    }

    // The id is a hash of the content, so a note that is handed over again is dropped as a duplicate.
    private static Noted WithContentId(Noted note) =>
        note with { Id = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{note.By}\n{note.Text}")), 0, 12) };

    // Notes can hold anything, and the name goes out by SMS, so it is made of the type and the place alone.
    private static string NameOf(Handover incident, string agency)
    {
        var place = incident.Place ?? incident.CallerPlace;
        var name = place is { IsDefault: false, Civic: { } civic } ? $"Search near {civic}" : $"Incident from {agency}";
        return Printable.Of(name[..Math.Min(name.Length, 100)]);
    }

    private static string SummaryOf(Handover incident)
    {
        string?[] lines =
        [
            .. incident.Notes.Select(note => note.Text.Trim()),
            incident.Type is null ? null : $"Incident type: {incident.Type}",
            incident.CallerUri is null ? null : $"Caller: {incident.CallerUri}",
        ];
        return string.Join('\n', lines.Where(line => !string.IsNullOrEmpty(line)));
    }

    // A default location says nothing about anyone, and a caller is often not where the missing person was.
    private static Subject SubjectOf(Handover incident) => (incident.Place ?? incident.CallerPlace) switch
    {
        { IsDefault: false, Shape: { } shape } place => new Subject(
            SeenAt: null,
            Spot.Of(shape.Center),
            Math.Ceiling(shape.UncertaintyMetres),
            incident.Place is null ? $"where the caller was, by {place.Method ?? "unknown means"}" : "set by the call-taker"),
        { IsDefault: false, Civic: { } civic } => new Subject(Basis: $"only an address: {civic}"),
        _ => new Subject(Basis: "the call had no location"),
    };
}
