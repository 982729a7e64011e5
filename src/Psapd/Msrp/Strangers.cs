using System.Diagnostics.Metrics;
using Ng911.Platform.Hosting;
using Ng911.Sip;

namespace Ng911.Psapd.Msrp;

/// <summary>The connections that have named no session yet, and their budget. Used on the loop only.</summary>
/// <remarks>
/// A texter's connection also begins as one of these, and may come from anywhere. So a new one is never refused: the address
/// that holds the most gives up its oldest. The trunks' networks are counted apart, and nobody else can displace them.
/// </remarks>
internal sealed class Strangers(EventLoop loop, IReadOnlyList<Trunk> trunks, Telemetry telemetry)
{
    public const int MostFromElsewhere = 32;
    public const int MostFromTrunks = 256;
    public const int MostFrames = 4;

    private static readonly TimeSpan Stay = TimeSpan.FromSeconds(30);

    private readonly List<Visit> _visits = [];
    private readonly Counter<long> _dismissed = telemetry.Metrics.CreateCounter<long>(
        "ng911.psap.msrp_dismissed", description: "MSRP connections that were closed without having joined a session.");

    public void Add(MsrpConnection connection)
    {
        var isTrunk = trunks.Any(trunk => trunk.Covers(connection.Source));
        _visits.Add(new Visit(connection, isTrunk, loop.After(Stay, () => Dismiss(connection))));
        var rivals = _visits.FindAll(visit => visit.IsTrunk == isTrunk);
        if (rivals.Count > (isTrunk ? MostFromTrunks : MostFromElsewhere))
        {
            Dismiss(rivals.GroupBy(visit => visit.Connection.Source).MaxBy(same => same.Count())!.First().Connection);
        }
    }

    /// <summary>Counts a frame that joined no session.</summary>
    public void Refused(MsrpConnection connection)
    {
        if (_visits.Find(visit => visit.Connection == connection) is { } visit && ++visit.Frames > MostFrames)
        {
            Dismiss(connection);
        }
    }

    /// <returns>Whether it was a stranger's until now.</returns>
    public bool Remove(MsrpConnection connection)
    {
        var found = _visits.Find(visit => visit.Connection == connection);
        found?.Expiry.Cancel();
        return found is not null && _visits.Remove(found);
    }

    /// <summary>Closes a connection, if it is a stranger's.</summary>
    public void Dismiss(MsrpConnection connection)
    {
        if (Remove(connection))
        {
            _dismissed.Add(1);
            connection.Abort();
        }
    }

    private sealed class Visit(MsrpConnection connection, bool isTrunk, Alarm expiry)
    {
        public MsrpConnection Connection => connection;

        public bool IsTrunk => isTrunk;

        public Alarm Expiry => expiry;

        public int Frames { get; set; }
    }
}
