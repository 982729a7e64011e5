namespace Ng911.Platform.Hosting;

/// <summary>Where a service stands on the path of a call. Services that share a process start in this order.</summary>
public enum ServiceStage
{
    Mapping,
    CallHandling,
    Routing,
    Edge,
}
