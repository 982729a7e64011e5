namespace Ng911.Media;

public enum MediaKind
{
    Audio,
    Text,
    Video,
}
