using System.Xml.Linq;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Generator;

public sealed class TooltipTests
{
    [Theory]
    [InlineData("", "summary", "")]
    [InlineData("/// <summary>Takes a <see cref=\"Uri\"/>.</summary>", "remarks", "T:System.Uri")]
    [InlineData("/// <summary>Takes.</summary>\n/// <remarks>Mine.</remarks>", "remarks", "Mine.")]
    public void AChannelShowsItsOwnCommentAndItsRulesInRankOrder(string comment, string element, string kept)
    {
        var project = new UserProject(Marked.InClass($$"""
            {{comment}}
            [Join] public partial void F(string text);
            [When("F(_)")] private void Any() { }
            [When("F(\"</c> & <b>\")")] private void Markup() { }
            """));

        ISymbol channel = project.Output.GetTypeByMetadataName("C")!.GetMembers("F").Single();
        string xml = channel.GetDocumentationCommentXml()!;

        Assert.Contains(kept, xml, StringComparison.Ordinal);
        Assert.Equal(
            ["Rules, best rank first:", "1. Markup: F(\"</c> & <b>\")", "2. Any: F(_)"],
            XElement.Parse(xml).Elements(element).Single().Elements("para").Select(line => line.Value));
    }
}
