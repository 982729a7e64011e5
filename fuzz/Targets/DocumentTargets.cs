using System.Collections;
using Ng911.Cli;
using Ng911.Emergency;
using Ng911.Emergency.Incidents;
using Ng911.Esrp.Policies;
using Ng911.Psapd.Data;
using Ng911.Psapd.Records;
using Ng911.Subscribers;

namespace Ng911.Fuzz.Targets;

internal static class DocumentTargets
{
    /// <summary>An EIDO, or a block of additional data.</summary>
    public static void CallData(byte[] input)
    {
        var text = input.Text();
        LocationTargets.Use(EidoReader.Read(text, Input.Now)?.Place);
        var kind = (DataFields.Parse(text) is { } root ? DataFields.KindOf(root) : null) ?? "eido";
        _ = (DataFields.TitleOf(kind), DataFields.Of(new DataBlock(kind, null, text, null)));
    }

    public static void Policy(byte[] input) => PolicyReader.Read(input.Text(), "policy.json");

    /// <summary>The services are read, and none is started.</summary>
    public static void Configuration(byte[] input) => ServiceKinds.Load(input.Saved("ng911.json"), new Hashtable());

    public static void Subscribers(byte[] input)
    {
        var places = SubscriberFile.Read(input.Saved("subscribers.csv"), NumberingPlan.UnitedStates, _ => { });
        LocationTargets.Use(places.Values.FirstOrDefault());
    }

    public static void Sensors(byte[] input) => Caller.Recordings.Recording.Read(input.Saved("walk.csv"), _ => { });
}
