namespace Ng911.Psapd.Interactions;

internal enum CallTakerStatus
{
    Offline,
    Available,
    Ringing,
    Busy,
    WrapUp,
    Away,
}
