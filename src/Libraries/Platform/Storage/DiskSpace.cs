namespace Ng911.Platform.Storage;

/// <summary>The room on the disk that holds a folder, in bytes.</summary>
public readonly record struct DiskSpace(long Free, long Total)
{
    private const long Gigabyte = 1L << 30;

    /// <summary>Under a twentieth of the disk, and under a gigabyte.</summary>
    public bool IsLow => Free < Math.Min(Gigabyte, Total / 20);

    public long FreeMegabytes => Free >> 20;

    /// <summary>The folder need not exist yet. Null if the system does not say.</summary>
    public static DiskSpace? Of(string folder)
    {
        try
        {
            var disk = new DriveInfo(NearestTo(folder));
            return new DiskSpace(disk.AvailableFreeSpace, disk.TotalSize);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    /// <summary>The folder, or the closest of its parents that exists.</summary>
    internal static string NearestTo(string folder)
    {
        var nearest = Path.GetFullPath(folder);
        while (!Path.Exists(nearest))
        {
            nearest = Path.GetDirectoryName(nearest)!;
        }

        return nearest;
    }
}
