using System.Net.NetworkInformation;

namespace Ng911.Caller;

internal static class Link
{
    /// <exception cref="IOException">There is none of that name.</exception>
    public static NetworkInterface Named(string name) =>
        Array.Find(NetworkInterface.GetAllNetworkInterfaces(), link => link.Name == name)
        ?? throw new IOException($"there is no network interface named {name}");
}
