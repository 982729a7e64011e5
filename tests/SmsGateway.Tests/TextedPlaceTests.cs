using System.Text;
using CsCheck;
using Ng911.Location;
using Ng911.SmsGateway.Locating;

namespace Ng911.SmsGateway.Tests;

public class TextedPlaceTests
{
    [Theory]
    [InlineData("Help, fire +40.8101 -073.9612")]
    [InlineData("help+40.8101 -073.9612")]
    [InlineData("+40.8101 -073.9612 is where 2 cars crashed")]
    [InlineData("not +41.0000 -072.0000 but +40.8101 -073.9612.")]
    [InlineData("we are at 40.8101, -73.9612, hurry")]
    [InlineData("we are at (40.8101,\u221273.9612)")]
    [InlineData("we are at 40.8101 -73.9612")]
    [InlineData("40.8101° N, 73.9612° W")]
    [InlineData("here geo:40.8101,-73.9612,12;crs=wgs84;u=35")]
    [InlineData("geo:0,0?q=40.8101,-73.9612(Home)")]
    [InlineData("https://maps.google.com/?q=40.8101,-73.9612")]
    [InlineData("https://www.google.com/maps/search/?api=1&query=40.8101%2C-73.9612")]
    [InlineData("https://www.google.com/maps/place/Hall/@40.9,-73.8,17z/data=!3d40.8101!4d-73.9612")]
    [InlineData("https://www.google.co.uk/maps/@40.8101,-73.9612,15z")]
    [InlineData("https://maps.apple.com/?ll=40.8101,-73.9612&q=My%20Location")]
    [InlineData("https://www.openstreetmap.org/?mlat=40.8101&mlon=-73.9612#map=12/40.9/-73.8")]
    public void In_APositionInAUsualForm_FindsIt(string text) =>
        Assert.Equal(new Position(40.8101, -73.9612), TextedPlace.In(text)?.Shape?.Center);

    [Theory]
    [InlineData("2 people hurt at 45 Main St, apt 12")]
    [InlineData("he took 12.5, 30.25 mg at 10.30 -11.45")]
    [InlineData("it is -12.5 +3.0 outside")]
    [InlineData("call +1 212 555 0142 or 555.0142 555.0199")]
    [InlineData("the meter read 12.3456 45.6789 before it blew")]
    [InlineData("accounts 12.3456, 78.9012 were emptied")]
    [InlineData("owes $12.5000, -13.2500")]
    [InlineData("from 10.1234.5678, -20.1234.5678")]
    [InlineData("+95.0000 -073.9612")]
    [InlineData("+140.8101 -073.9612")]
    [InlineData("+40.8101 -1073.9612")]
    [InlineData("+00.0000 +000.0000")]
    [InlineData("geo:40.81,-73.96;crs=moon")]
    [InlineData("https://maps.google.com/?q=12+Main+St")]
    public void In_OtherNumbers_FindsNothing(string text) => Assert.Null(TextedPlace.In(text));

    [Fact]
    public void In_AGeoUriWithUncertainty_GivesACircle() =>
        Assert.Equal(new CircleShape(new(48.2, 16.3), 40), TextedPlace.In("geo:48.2,16.3;u=40")?.Shape);

    [Fact]
    public void In_AnyAppendedPosition_ReadsItBack() => Seeded.ForAll(
        Gen.Select(Gen.Int[-900_000, 900_000], Gen.Int[1, 1_800_000], Gen.OneOfConst(1, -1)),
        drawn =>
        {
            var position = new Position(drawn.Item1 / 1e4, drawn.Item2 * drawn.Item3 / 1e4);
            var text = $"Room 12 {position.Latitude:+00.0000;-00.0000} {position.Longitude:+000.0000;-000.0000}";
            Assert.Equal(position, TextedPlace.In(text)?.Shape?.Center);
        });

    [Fact]
    public void In_DamagedText_GivesAValidShapeOrNothing() => Seeded.ForAll(
        Seeded.Mutations("geo:40.81,-73.96;u=35 +40.8101 -073.9612 https://maps.apple.com/?ll=40.8%2C-73.9"u8.ToArray()),
        bytes => Assert.True(TextedPlace.In(Encoding.Latin1.GetString(bytes))?.Shape?.IsValid ?? true));
}
