using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Generator;

/// <summary>Hot reload cannot change generated code, and a breakpoint is hit only in a method that is called.</summary>
public sealed class DebugBuildTests
{
    private static readonly string[] Bodies =
    [
        "{ }",
        "=> Total(total + amount);",
        "{ Total(total); Add(amount); }",
        "{ Console.WriteLine(amount); Total(total); }",
        "{ Total(total); Console.WriteLine(amount); }",
    ];

    [Fact]
    public void The_generated_code_of_a_Debug_build_is_the_same_whatever_the_rules_do() =>
        Assert.Single(Bodies.Select(body => Generate(body, OptimizationLevel.Debug)).Distinct());

    [Fact]
    public void A_Release_build_plans_each_of_them_differently() =>
        Assert.Equal(Bodies.Length, Bodies.Select(body => Generate(body, OptimizationLevel.Release)).Distinct().Count());

    private static string Generate(string body, OptimizationLevel level) => new UserProject(UserProject.Compile($$"""
        public sealed partial class Counter
        {
            [Join] public partial void Add(int amount);
            [Join(State = true)] private partial void Total(int total);
            [When("Add(amount) & Total(total)")] private void Sum(int amount, int total) {{body}}
        }
        """).At(level)).GeneratedCode;
}
