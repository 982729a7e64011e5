using Ng911.Caller;
using Ng911.Location;
using Ng911.Location.Held;
using Ng911.Location.Mappings;
using Ng911.Lost.Protocol;

namespace Ng911.Fuzz.Targets;

internal static class LocationTargets
{
    private const string Entity = "pres:caller@example.org";
    private const string Service = "urn:service:sos";

    public static void Presence(byte[] input)
    {
        foreach (var place in PidfLo.Read(input).Places)
        {
            Use(place);
        }
    }

    /// <summary>The root element tells a request from a response, so both readers get the input.</summary>
    public static void Lost(byte[] input)
    {
        var (request, writer) = (LostRequest.Read(input), new ResponseWriter("lost.example.org"));
        _ = request.Error is { } error ? writer.Errors(error) : writer.Services(request, [Service]);
        if (request is { Error: null, Kind: LostRequest.FindService })
        {
            Expect.That(LostRequest.Read(request.ToXml(request.Path)).Service == request.Service);
            _ = request.Shape?.Footprint();
        }

        var answer = LostResponseReader.Read(input, null, Service);
        Use(answer.Match);
        foreach (var boundary in answer.Mapping?.Boundary ?? [])
        {
            _ = boundary.Footprint();
        }
    }

    /// <inheritdoc cref="Lost"/>
    public static void Held(byte[] input)
    {
        if (HeldRequest.Read(input, null) is { Error: null } request)
        {
            _ = HeldResponse.For(request, new Place { Shape = new PointShape(new(43, -77)) }, Entity, null);
        }

        foreach (var place in HeldClient.Read(input, null).Places)
        {
            Use(place);
        }
    }

    /// <summary>Each line goes in as it is and with a right checksum, which a mutation would hardly find.</summary>
    public static void Sentences(byte[] input)
    {
        var nmea = new Nmea();
        foreach (var line in input.Text().Split('\n'))
        {
            Use(nmea.Read(line) ?? nmea.Read($"${line}*{line.Aggregate(0, (sum, letter) => sum ^ letter):X2}"));
        }
    }

    /// <summary>The input is a DHCP reply's options and overloaded fields, and then an LLDP frame's TLVs.</summary>
    public static void Wire(byte[] input)
    {
        byte[] reply = [.. new byte[240], .. input];
        input.AsSpan(0, Math.Min(input.Length, 128)).CopyTo(reply.AsSpan(108));
        Use(DhcpSource.PlaceIn(reply));
        Use(LldpSource.PlaceIn([.. new byte[14], .. input]));
    }

    /// <summary>Whatever gave a place, it can be shown, mapped and passed on.</summary>
    public static void Use(Place? place)
    {
        if (place is null)
        {
            return;
        }

        Expect.That(place.Shape?.IsValid != false);
        _ = (place.ToString(), place.Shape?.Footprint(), LostQuery.For(place, Service)?.ToXml(wantsBoundary: true));
        var passedOn = PidfLo.Read(PidfLo.Write(Entity, place));
        Expect.That(place.Shape is null || passedOn.Places.Any(read => read.Shape is not null));
    }
}
