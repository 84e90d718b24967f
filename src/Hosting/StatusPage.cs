using System.Globalization;
using System.Net;
using JoinGen.CompilerServices;

namespace JoinGen.Hosting;

/// <summary>Writes the development page. All text of the user's goes through <see cref="Text"/>.</summary>
internal static class StatusPage
{
    public static string Of(HostedObject[] objects) => $$"""
        <!doctype html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <title>Join objects</title>
        <style>
        :root { color-scheme: light dark; font-family: system-ui, sans-serif }
        body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
        pre { white-space: pre-wrap; overflow-wrap: anywhere }
        th, td { padding: .15rem 1.5rem .15rem 0; text-align: left }
        svg { max-width: 100%; height: auto; font: 14px monospace }
        svg text { fill: currentColor }
        svg rect, svg line { fill: none; stroke: gray }
        svg rect.pending { stroke: darkorange; stroke-width: 2 }
        svg line.looks { stroke-dasharray: 4 }
        </style>
        <h1>Join objects</h1>
        {{(objects.Length == 0 ? "<p>No class has been added with AddJoin.</p>" : string.Concat(objects.Select(Section)))}}
        </html>
        """;

    public static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Section(HostedObject hosted)
    {
        List<ChannelCount> channels = PendingCounts.Of(hosted.View.Core).Pending;
        IEnumerable<string> rows = channels.Select(channel =>
            string.Create(CultureInfo.InvariantCulture, $"<tr><td>{Text(channel.Name)}</td><td>{channel.Count}</td></tr>"));
        return $"""
            <h2>{Text(hosted.Name)}: {hosted.View.Core.Status}</h2>
            {NetDrawing.Of(channels, hosted.View.Rules)}
            <p>A dashed line reads or forbids a message, and a solid one takes or borrows it.</p>
            <table><tr><th>Channel</th><th>Pending</th></tr>{string.Concat(rows)}</table>
            <h3>Waiting callers</h3>
            <pre>{Text(hosted.View.Explain())}</pre>
            <details><summary>As Mermaid</summary><pre>{Text(hosted.View.ToMermaid())}</pre></details>

            """;
    }
}
