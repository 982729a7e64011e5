using System.Globalization;
using System.Text;
using Ng911.Location.Xml;

namespace Ng911.Location.Tests;

public class XmlOutputTests
{
    private const string Expected = """<?xml version="1.0" encoding="utf-8"?><a xmlns="urn:x">é</a>""";

    [Fact]
    public void Document_AfterALongerOne_HasNothingOfIt()
    {
        Write(new string('x', 20_000));

        Assert.Equal(Expected, Write("é"));
    }

    [Fact]
    public void Document_AfterOneThatFailedHalfWay_IsWhole()
    {
        Assert.Throws<ArgumentException>(() => Write("\u0001"));
        Assert.Equal(Expected, Write("é"));

        Assert.Throws<InvalidOperationException>(() => XmlOutput.Document(xml => xml.WriteStartElement("open", "urn:x")));
        Assert.Equal(Expected, Write("é"));
    }

    [Fact]
    public void Document_WrittenDuringAnother_LeavesBothWhole()
    {
        Write("first");
        string? inner = null;

        var outer = XmlOutput.Document(xml =>
        {
            xml.WriteStartElement("a", "urn:x");
            inner = Write("é");
            xml.WriteString("é");
            xml.WriteEndElement();
        });

        Assert.Equal((Expected, Expected), (Encoding.UTF8.GetString(outer), inner));
    }

    [Theory]
    [InlineData("2026-03-01T19:30:00-05:00", "2026-03-02T00:30:00Z")]
    [InlineData("2026-03-01T19:30:00.250+00:00", "2026-03-01T19:30:00.25Z")]
    [InlineData("0001-01-01T00:00:00+00:00", "0001-01-01T00:00:00Z")]
    public void Time_InAnyZone_IsWrittenInUtc(string time, string expected) =>
        Assert.Equal(expected, XmlOutput.Time(DateTimeOffset.Parse(time, CultureInfo.InvariantCulture)));

    private static string Write(string text) =>
        Encoding.UTF8.GetString(XmlOutput.Document(xml => xml.WriteElementString("a", "urn:x", text)));
}
