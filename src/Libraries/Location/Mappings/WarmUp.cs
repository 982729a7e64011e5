namespace Ng911.Location.Mappings;

/// <summary>Runs a synthetic call through PIDF-LO, LoST's messages and the cache, so that their code is JIT-compiled.</summary>
internal static class WarmUp
{
    private static ReadOnlySpan<byte> Response => """
        <findServiceResponse xmlns="urn:ietf:params:xml:ns:lost1">
          <mapping expires="2000-01-02T00:00:00Z" lastUpdated="2000-01-01T00:00:00Z" source="lost.invalid" sourceId="1">
            <displayName xml:lang="en">Nobody</displayName>
            <service>urn:service:sos</service>
            <serviceBoundary profile="geodetic-2d">
              <Polygon xmlns="http://www.opengis.net/gml" srsName="urn:ogc:def:crs:EPSG::4326">
                <exterior><LinearRing><posList>0 0 0 4 4 0 0 0</posList></LinearRing></exterior>
              </Polygon>
            </serviceBoundary>
            <uri>sip:nobody@psap.invalid</uri>
          </mapping>
        </findServiceResponse>
        """u8;

    public static void Run()
    {
        var store = new MappingStore();
        var address = new CivicAddress([new("country", "US")]);
        foreach (var shape in (Shape[])[new PointShape(new(1, 1)), new CircleShape(new(1, 1), 10)])
        {
            var document = PidfLo.Write("pres:nobody@caller.invalid", new Place { Shape = shape, Civic = address });
            var query = LostQuery.For(PidfLo.Read(document).Places[0], "urn:service:sos")!;
            query.ToXml(wantsBoundary: true);
            store.Learn(query, LostResponseReader.Read(Response, null, query.Service), DateTimeOffset.UnixEpoch);
            store.Recall(query, DateTimeOffset.UnixEpoch);
        }
    }
}
