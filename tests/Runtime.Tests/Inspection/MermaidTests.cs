using System.Globalization;
using System.Text.RegularExpressions;

namespace JoinGen.Runtime.Tests.Inspection;

public sealed partial class MermaidTests
{
    private const string Markup = """Say("\"]) --> x <b>bold</b> <img src=x> &amp; #35; %% |")""";
    private const string Markdown = """Say("`code` **bold** _it_ [a](b) $$x$$ fa:fa-car www.example.com \n é 😀")""";

    [Fact]
    public void It_draws_each_kind_of_atom_with_the_counts_of_both_classes()
    {
        var join = new Door();
        join.Put(1);
        join.Put(2);
        _ = join.Enter();
        Assert.Equal(
            [
                "flowchart LR",
                "c0([\"Enter: 1\"])", "c1([\"Open: 0\"])", "c2([\"Alarm: 0\"])",
                "r0[\"Admit\"]", "c0 -->|\"Enter()\"| r0", "c1 -.->|\"?Open()\"| r0", "c2 --x|\"!Alarm()\"| r0",
                "c3([\"Put: 2\"])",
                "r1[\"Batch\"]", "c3 -->|\"Put(_){3}\"| r1",
            ],
            Lines(join).Select(Decode));
    }

    [Fact]
    public void Text_from_patterns_stays_text()
    {
        string[] lines = Lines(new Hostile());
        Assert.All(lines.Skip(1), line => Assert.Matches(Statement(), line));

        string[] labels = [.. lines.Skip(1).Select(line => Decode(Statement().Match(line).Groups["label"].Value))];
        Assert.Contains(Markup, labels);
        Assert.Contains(Markdown, labels);
        Assert.Contains(labels, label => label.EndsWith("click r0 end\"", StringComparison.Ordinal));
    }

    private static string[] Lines(object join) => Joins.Of(join).ToMermaid().Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static string Decode(string text) => Entity().Replace(text, code => char.ConvertFromUtf32(int.Parse(code.Groups[1].Value, CultureInfo.InvariantCulture)));

    [GeneratedRegex(@"#(\d+);")]
    private static partial Regex Entity();

    /// <summary>A node or an edge, whose label has nothing that Mermaid, HTML or Markdown would read.</summary>
    [GeneratedRegex("""^[cr]\d+(\(\[|\[| -->\|)"(?<label>([\p{L}\d (),.]|#\d+;)*(: \d+)?)"(\]\)|\]|\| r\d+)$""")]
    private static partial Regex Statement();

    private partial class Batcher
    {
        [Join] public partial void Put(int n);

        [When("Put(_){3}")]
        private void Batch() { }
    }

    private sealed partial class Door : Batcher
    {
        [Join] public partial Task Enter();
        [Join] public partial void Open();
        [Join] public partial void Alarm();

        [When("Enter() & ?Open() & !Alarm()")]
        private void Admit() { }
    }

    private sealed partial class Hostile
    {
        [Join] public partial void Say(string text);

        [When(Markup), When(Markdown), When("Say(text) when text == @\"one\n\nclick r0 end\"")]
        private void Hear() { }
    }
}
