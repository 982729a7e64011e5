using Ng911.Location;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Interactions;

/// <summary>What each <see cref="RecordCommand"/> adds to the record of a call or a conversation.</summary>
internal static class RecordRules
{
    private const int LongestTrail = 10_000;
    private const int MostBlocks = 64;

    public static void Apply(Step step, Command command)
    {
        var record = step.Record;
        switch (command)
        {
            case Note note:
                step.Note(note.Kind, note.Party, note.Text);
                break;
            case Locate locate when IsNew(step.Interaction, locate.Place):
                record.Trail.Add(new Fix(locate.Place, locate.Source, step.Now));
                step.Raise(new Located(record.Trail[^1], record.Trail.Count - 1));
                step.Note(LineKinds.Located, text: locate.Place.ToString());
                break;
            case AddData { Block: var block, Title: var title }
                when !record.Data.Contains(block) && record.Data.Count < MostBlocks:
                record.Data.Add(block);
                step.Raise(new DataAdded(block, record.Data.Count - 1));
                step.Note("data", text: block.Fault is null ? title : $"{title}: {block.Fault}");
                break;
            case JoinIncident join:
                step.Note("linked", text: $"{record.Identifiers.IncidentId} is {join.IncidentId}");
                record.Identifiers = record.Identifiers with { IncidentId = join.IncidentId };
                step.Raise(new RecordChanged());
                break;
            case Adopt adopt:
                record.Adopt(adopt.Other);
                step.Interaction.LocationUris = adopt.LocationUris;
                step.Raise(new RecordChanged());
                break;
            case SetGateway set when !set.Gateway.Equals(record.Gateway):
                record.Gateway = set.Gateway;
                step.Raise(new RecordChanged());
                break;
            case Refresh:
                step.HasQuietChange = true;
                break;
        }
    }

    // Every text carries a location, which is often the last one again, or an earlier one.
    private static bool IsNew(Interaction interaction, Place place)
    {
        var record = interaction.Record;
        if (!interaction.IsText)
        {
            return record.Trail.Count < LongestTrail;
        }

        var isUnmoved = record.Location is { } last && last.Place with { Timestamp = place.Timestamp } == place;
        return !isUnmoved && !place.IsDefault && !record.Trail.Exists(fix => fix.Place == place);
    }
}
