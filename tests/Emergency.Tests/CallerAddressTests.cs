using Ng911.Sip;

namespace Ng911.Emergency.Tests;

public class CallerAddressTests
{
    [Theory]
    [InlineData("100")]
    [InlineData("110")]
    [InlineData("1000")]
    [InlineData("1111")]
    public void Of_AnExtensionOfOnesAndZeros_IsSomeonesOwn(string user) => Assert.Equal($"{user}@pbx.example", Of(user)?.Key);

    [Theory]
    [InlineData("0")]
    [InlineData("+")]
    [InlineData("+10000000000")]
    [InlineData("1111111111")]
    [InlineData("555-555-5555")]
    [InlineData("911-000-0000")]
    [InlineData("+266696687")]
    [InlineData("No_Caller_ID")]
    public void Of_WhatSwitchesSendForNoNumber_NamesNobody(string user) => Assert.Null(Of(user));

    private static CallerAddress? Of(string user) =>
        CallerAddress.Of(SipUri.Parse($"sip:{user}@pbx.example"), NumberingPlan.UnitedStates);
}
