using Ng911.Lost.Buildings;
using Ng911.Platform;

namespace Ng911.Lost.Tests;

public sealed class BuildingFileTests : IDisposable
{
    private const string Head = "Building,Latitude,Longitude,Floor,FloorHeight,Floors\n";

    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public void Read_TwoEntrancesOfATowerWithNoThirteenthFloor_GivesOneBuilding()
    {
        var path = _files.Write("b.csv", Head + "Tower,43.1,-77.6,b1,3.2,B2 B1 1=5.5/3 2-12 14-15\ntower,43.1002,-77.6,,,\n");

        var tower = Assert.Single(BuildingFile.Read(path, Assert.Fail));

        Assert.Equal([0, 1], tower.Entrances.Select(entrance => entrance.Floor));
        Assert.Equal(
            (3.2, "B2", "14", new("1", 5.5, 3)), (tower.FloorHeight, tower.LabelOf(-1), tower.LabelOf(13), tower.Storeys[2]));
    }

    [Theory]
    [InlineData("Tower,43,-77,13,3,1-12 14", "is on the Floor 13, which is not among its Floors")]
    [InlineData("Tower,43,-77,1,350,", "has FloorHeight 350; give a number from 2 to 30")]
    [InlineData("Tower,43,-77,1,3,1-5 5-9", "a label twice")]
    [InlineData("Tower,43,-77,1,3,9-1", "from the bottom up")]
    [InlineData(",43,-77,1,3,", "has no Building")]
    public void Read_AnEntranceWithAFault_RefusesTheFileByItsLine(string row, string fault) => Assert.Matches(
        $"line 2 .*{fault}",
        Assert.Throws<InputException>(() => BuildingFile.Read(_files.Write("b.csv", Head + row), _ => { })).Message);
}
