using Microsoft.Playwright;

namespace Ng911.EndToEnd.Tests;

/// <summary>What the tests of the console share. Any script error on any page fails the test.</summary>
public abstract class ConsoleTest(Chromium chromium) : CentreTest, IClassFixture<Chromium>, IAsyncLifetime
{
    private protected Chromium Browser => chromium;

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await chromium.ClosePagesAsync();
        var faults = string.Join('\n', chromium.Faults);
        chromium.Faults.Clear();
        Assert.Equal("", faults);
    }

    /// <summary>Signs in by the form, as a new account if there is none of that name.</summary>
    private protected async Task<IPage> SignInAsync(string name, string role = "call-taker")
    {
        var login = Logins.GetValueOrDefault(name) ?? (Logins[name] = await Site.AddUserAsync(name, "psap", "--role", role));
        var page = await chromium.OpenAsync(Site.Url("psap"));
        await page.GetByLabel("Name").FillAsync(login.Name);
        await page.GetByLabel("Password").FillAsync(login.Password);
        await page.Button("Sign in").ClickAsync();
        await page.Region("Queue").WaitForAsync();
        return page;
    }
}
