using Ng911.Location;

namespace Ng911.Rescue.Sarontar;

/// <summary>Reads one sentence of either direction. Faults name fields as the tables of ch. 4 do.</summary>
internal static class SentenceReader
{
    public const int LogoutCode = 99;

    private const int LastTeam = 90;

    public static MessageResult Read(ReadOnlySpan<byte> sentence)
    {
        if (Envelope.Open(sentence, out var body) is { } fault)
        {
            return new(null, fault);
        }

        var fields = new FieldReader(body);
        SarontarMessage? message = fields.Next() switch
        {
            "MTLOG" => new TeamLogin(Team(fields), Address(fields), fields.Text()),
            "MTPOS" => ReadPosition(fields),
            "MTSTA" => ReadStatus(fields),
            "MTPHO" => ReadPhotoPart(fields),
            "EZLOG" => ReadCentreLogin(fields),
            "EZTXT" => new CentreText(Addressee(fields), fields.Time(), fields.Text()),
            "EZPOI" => ReadPoint(fields),
            "EZSCT" => ReadSectorPart(fields),
            "EZSTA" => ReadCentreLogout(fields),
            _ => null,
        };
        fields.Require(message is not null, "The sentence is of no known type");
        fields.Require(fields.AtEnd, "The sentence has too many fields");
        return fields.Fault is null ? new(message) : new(null, fields.Fault);
    }

    private static TeamPosition ReadPosition(FieldReader fields)
    {
        var (team, time, fix, elevation) = (Team(fields), fields.Time(), fields.Fix(), fields.Elevation());

        // A receiver's 359.7° is rounded to 360.
        var course = fields.Integer("COG", 0, 360) % 360;
        var quality = (FixQuality)fields.Integer("Q", 0, 9);
        return new TeamPosition(team, time, quality == FixQuality.Invalid ? null : fix, elevation, course, quality);
    }

    private static TeamMessage ReadStatus(FieldReader fields)
    {
        var (team, time, fix) = (Team(fields), fields.Time(), fields.Fix());
        var (code, remark) = (fields.Integer("CODE", 0, LogoutCode), fields.Text());
        return code == LogoutCode ? new TeamLogout(team, time, fix) : new TeamStatus(team, time, fix, (StatusCode)code, remark);
    }

    private static PhotoPart ReadPhotoPart(FieldReader fields)
    {
        var (team, name, total) = (Team(fields), fields.FileName(), fields.Integer("TMG", 1, 999));
        var part = new PhotoPart(team, name, total, fields.Integer("AMG", 0, total - 1), fields.Bytes());
        fields.Require(name.Length > 0, "PHOTONAME is empty");
        fields.Require(part.Payload.Length > 0, "PAYLOAD is empty");
        return part;
    }

    private static CentreLogin ReadCentreLogin(FieldReader fields)
    {
        fields.Integer("ID", CentreMessage.Sender, CentreMessage.Sender);
        return new CentreLogin(Address(fields), fields.Text());
    }

    private static PointOfInterest ReadPoint(FieldReader fields) => new(
        Addressee(fields),
        fields.Integer("IDPOI", 0, 999),
        fields.Time(),
        fields.Position(),
        fields.Integer("CAT", 0, 99),
        fields.Text());

    private static SectorPart ReadSectorPart(FieldReader fields)
    {
        var (team, id, time) = (Addressee(fields), fields.Integer("IDSCT", 0, 999), fields.Time());
        var total = fields.Integer("TOTALMSG", 1, 9);
        var number = fields.Integer("NRMSG", 1, total);
        List<Position> vertices = [fields.Position()];
        while (!fields.AtEnd && vertices.Count < SectorPart.MaxVertices)
        {
            vertices.Add(fields.Position());
        }

        return new SectorPart(team, id, time, total, number, [.. vertices]);
    }

    private static CentreLogout ReadCentreLogout(FieldReader fields)
    {
        fields.Integer("ID", CentreMessage.Sender, CentreMessage.Sender);
        var time = fields.Time();
        fields.Integer("CODE", LogoutCode, LogoutCode);
        fields.Text();
        return new CentreLogout(time);
    }

    private static int Team(FieldReader fields) => fields.Integer("ID", 1, LastTeam);

    private static int Addressee(FieldReader fields) => fields.Integer("ID", CentreMessage.AllTeams, LastTeam);

    // Table 4.1 allows 999.999.999.999, and nothing depends on the value, so no login fails over it.
    private static string Address(FieldReader fields) => FieldWriter.Text(fields.Next());
}
