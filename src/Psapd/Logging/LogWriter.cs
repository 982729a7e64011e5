using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Logging;

/// <summary>Keeps the call log in step with each interaction's record.</summary>
internal sealed class LogWriter(CallLog log) : ISubscriber
{
    public void On(Interaction interaction, InteractionEvent happened)
    {
        var record = interaction.Record;
        switch (happened)
        {
            case Arrived:
                log.Open(record);
                break;
            case RecordChanged:
                log.Update(record);
                break;
            case LineAdded added:
                log.Write(record, added.Line, added.Position);
                break;
            case Located located:
                log.WriteFix(record, located.Position);
                break;
            case DataAdded added:
                log.Write(record, added.Block, added.Position);
                break;
            case FileAdded added:
                log.Write(record, added.File);
                break;
        }
    }
}
