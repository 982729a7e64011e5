using Microsoft.Playwright;

namespace Ng911.EndToEnd.Tests;

/// <summary>Finds things on a page as a person would: by role and name.</summary>
internal static class Pages
{
    public static ILocator Button(this IPage page, string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public static ILocator Region(this IPage page, string name) =>
        page.GetByRole(AriaRole.Region, new() { Name = name, Exact = true });

    public static Task GoToAsync(this IPage page, string name) =>
        page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true }).ClickAsync();

    public static Task TabAsync(this IPage page, string name) => page.GetByRole(AriaRole.Tab, new() { Name = name }).ClickAsync();

    public static Task ShowsAsync(this ILocator part, string text) =>
        Assertions.Expect(part).ToContainTextAsync(text, new() { UseInnerText = true });

    /// <summary>Presses a button's shortcut, once the button is there and takes presses.</summary>
    public static async Task ShortcutAsync(this IPage page, string button, string key)
    {
        await Assertions.Expect(page.Button(button)).ToBeEnabledAsync();
        await page.Keyboard.PressAsync($"Alt+{key}");
    }

    public static Task HearsAsync(this IPage page, int hertz) => Eventually.True(() =>
        page.EvaluateAsync<bool>($"window.decibelsAt?.({hertz}) > Math.max(-50, window.decibelsAt?.(1900) + 20)"));
}
