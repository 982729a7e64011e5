using Ng911.Location;
using Ng911.SmsGateway.Locating;

namespace Ng911.SmsGateway.Tests;

public class DegreesTests
{
    [Theory]
    [InlineData("fell at 46°51'10.8\"N 121°45'36.0\"W, hurry")]
    [InlineData("46°51′10.8″ N, 121°45′36″ W")]
    [InlineData("it’s 46º 51’ 10.8” n 121º 45’ 36” w")]
    [InlineData("46°51'10,8''N;121°45'36''W")]
    [InlineData("46°51'10.8\"N121°45'36\"W")]
    [InlineData("N46°51'10.8\" W121°45'36\"")]
    [InlineData("N 46°51'10.8\" W 121°45'36\" N of the lake")]
    [InlineData("121°45'36\"W 46°51'10.8\"N")]
    [InlineData("site 12, 46°51.180'N 121°45.600'W")]
    [InlineData("N 46 51.180 W 121 45.600 2 people hurt")]
    [InlineData("46 51 10.8 N 121 45 36 W")]
    [InlineData("46-51-10.8N 121-45-36W")]
    [InlineData("46:51:10.8N 121:45:36W")]
    [InlineData("46 deg 51 min 10.8 sec north 121 deg 45 min 36 sec west")]
    [InlineData("46?51'10.8\"N 121?45'36\"W")]
    [InlineData("lat 46°51'10.8\"N long 121°45'36\"W")]
    [InlineData("46°51'10.8\", -121°45'36\"")]
    [InlineData("46.853°, -121.760°")]
    [InlineData("N 46.853 W 121.760")]
    [InlineData("not 45°10'10\"N 120°10'10\"W but 46°51'10.8\"N 121°45'36\"W")]
    public void In_DegreesAndMinutes_FindsThePoint(string text) =>
        Assert.Equal(new PointShape(new(46.853, -121.76)), TextedPlace.In(text)?.Shape);

    [Fact]
    public void In_TheOtherHemispheres_KeepsTheirSigns() =>
        Assert.Equal(new Position(-0.5, 151.21), TextedPlace.In("0°30'00\"S 151°12'36\"E")?.Shape?.Center);

    [Fact]
    public void In_WholeMinutes_GivesACircleAndNoPoint() =>
        Assert.Equal(new CircleShape(new(46.85, -121.75), 2619), TextedPlace.In("46°51'N 121°45'W")?.Shape);

    [Theory]
    [InlineData("46°51'10.8\" 121°45'36\"")]
    [InlineData("46°51'10.8\"N 121°45'36\"")]
    [InlineData("46°51'10.8\"N 21°45'36\"S")]
    [InlineData("46°61'10\"N 121°45'36\"W")]
    [InlineData("46°51'70\"N 121°45'36\"W")]
    [InlineData("96°51'10\"N 121°45'36\"W")]
    [InlineData("-46°51'10\"N 121°45'36\"W")]
    [InlineData("46 51 10.8 N 121 45.6 W")]
    [InlineData("46°51'10.8\"N 121°45.6'W")]
    [InlineData("46°51.18'N 121.760°W")]
    [InlineData("46 51.180 N 121.760 W")]
    [InlineData("it's 46°51'10\" W 121°45'36\"")]
    [InlineData("S 33°52'08\" +151°12'33\"")]
    [InlineData("46°51'10\"N 21°45'36\"O")]
    [InlineData("S 33.86881, 151.20929")]
    [InlineData("46.85301, 121.76001 W")]
    [InlineData("corner of 12 30 N 45 10 W")]
    [InlineData("he is 5'11\" and left at 10:30 heading N, 11:15 W")]
    [InlineData("fever 39° 40, -2° 10 outside")]
    public void In_WhatIsIncompleteOrSomethingElse_FindsNothing(string text) => Assert.Null(TextedPlace.In(text));
}
