using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;

namespace Ng911.Platform.Tests;

/// <summary>A service with one setting of each usual form.</summary>
internal sealed class TestService(ServiceContext context, Settings? settings = null) : Service(context)
{
    public TimeSpan Timeout { get; } = settings?.Optional("Timeout", ValueForms.Duration, TimeSpan.Zero) ?? default;

    public IReadOnlyList<Uri>? Lost { get; } = settings?.List("Lost", ValueForms.Url);

    public string? File { get; } = settings?.Optional("File", settings.FilePath);

    public IReadOnlyList<Trunk> Trunks { get; } = settings is null ? [] : Trunk.ReadAll(settings);

    public bool Trusts(string address) => Trunks.Any(trunk => trunk.Covers(IPAddress.Parse(address)));

    protected internal override void AddParts(IServiceCollection parts) => parts.AddSingleton(this);
}
