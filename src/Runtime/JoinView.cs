using System.Diagnostics;
using JoinGen.CompilerServices;
using JoinGen.Inspection;

namespace JoinGen;

/// <summary>What <see cref="Joins.Of"/> gives: the rules, pending messages and lifetime of one join object.</summary>
[DebuggerTypeProxy(typeof(DebuggerView))]
public sealed class JoinView
{
    internal JoinView(JoinCore core) => Core = core;

    /// <summary>The rule table, best rank first. The rules of a base class follow those of the class that derives from it.</summary>
    public IReadOnlyList<JoinRule> Rules => [.. Core.Lineage.SelectMany(part => part.Table.Rules)];

    /// <summary>Ends when the object has closed. It fails with <see cref="JoinFaultedException"/> as soon as the object faults.</summary>
    public Task Completion => Core.Lifetime.Completion;

    internal JoinCore Core { get; }

    /// <summary>Lists the pending messages, waiting callers included, as they were at one instant.</summary>
    public IReadOnlyList<PendingMessage> Pending() => Snapshot.Take(Announce(HostedOperation.Inspect));

    /// <summary>
    /// Says, for each waiting caller, which rules could serve it and what each of them still lacks. The text is for people, and may change.
    /// </summary>
    public string Explain() => Explanation.Of(Announce(HostedOperation.Inspect));

    /// <summary>Draws the channels, each with its count of pending messages, and the rules as a Mermaid flowchart.</summary>
    public string ToMermaid() => MermaidNet.Of(Announce(HostedOperation.Inspect));

    /// <summary>Completes when no rule is queued or running. A rule that runs inside a call is part of that call.</summary>
    /// <exception cref="JoinFaultedException">The object has faulted.</exception>
    public Task WhenIdleAsync() => Announce(HostedOperation.WhenIdle).Lifetime.WhenIdleAsync();

    /// <summary>
    /// Stops matching and timers, fails the waiting callers with <see cref="ObjectDisposedException"/>, and waits for the
    /// running rules. One-way calls are accepted until it completes; after that, calls throw.
    /// </summary>
    /// <returns>
    /// The one-way messages that no rule took, and those of the rules that stopped on the closing token. Every call returns the same list.
    /// </returns>
    /// <exception cref="JoinFaultedException">The object has faulted.</exception>
    public Task<IReadOnlyList<PendingMessage>> CloseAsync() => Core.Lifetime.CloseAsync();

    /// <summary>
    /// Lets the object finish, and then closes it. Partial batches no longer wait for their <c>after</c>; other timeouts are not
    /// hurried. The object closes at the first moment when no rule is queued or running, not even inside a call.
    /// Until then it accepts calls, so stop the producers first.
    /// </summary>
    /// <param name="cancellationToken">Closes the object without waiting for that moment. The task still returns what is left.</param>
    /// <returns>What <see cref="CloseAsync"/> returns.</returns>
    /// <exception cref="JoinFaultedException">The object has faulted.</exception>
    public Task<IReadOnlyList<PendingMessage>> DrainAsync(CancellationToken cancellationToken = default) =>
        Core.Lifetime.DrainAsync(cancellationToken);

    private JoinCore Announce(HostedOperation operation)
    {
        Core.ThrowIfMatching();
        Core.Host?.Before(Core, operation);
        return Core;
    }
}
