using Ng911.Platform;
using Ng911.Platform.Storage;

namespace Ng911.Rescue.People;

/// <summary>The service's members. An operation keeps its own copy of those whom it calls out.</summary>
internal sealed class PeopleStore(Store store, RescueOptions options, ChangeSignal changes)
{
    public async Task<IReadOnlyList<Person>> AllAsync() =>
    [
        .. (await store.QueryAsync<string>("SELECT person FROM people"))
            .Select(StoredJson.Read<Person>)
            .OrderBy(person => person.Name, StringComparer.OrdinalIgnoreCase),
    ];

    public async Task SaveAsync(Person given)
    {
        var person = given with
        {
            Id = Check.Id(given.Id),
            Name = Check.Name(given.Name),
            Phone = options.Numbering.ToE164(given.Phone)
                ?? throw new InputException($"\"{given.Phone}\" is not a whole telephone number."),
            Skills = [.. given.Skills.Select(skill => Check.Name(skill ?? "").ToLowerInvariant()).Distinct()],
        };

        // Numbers must be unique, because the sender of a text is identified only by number.
        var holder = (await AllAsync()).FirstOrDefault(other => other.Phone == person.Phone && other.Id != person.Id);
        Check.That(holder is null, $"{holder?.Name} has that number already.");
        await store.ExecuteAsync(
            "INSERT INTO people (id, person) VALUES (@Id, @json) ON CONFLICT (id) DO UPDATE SET person = @json",
            new { person.Id, json = StoredJson.Write(person) });
        changes.Notify();
    }

    public async Task RemoveAsync(string id)
    {
        await store.ExecuteAsync("DELETE FROM people WHERE id = @id", new { id = Check.Id(id) });
        changes.Notify();
    }
}
