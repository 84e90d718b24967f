using JoinGen.Coordination.Respect.Live;
using JoinGen.Coordination.Respect.Syntax;

namespace JoinGen.Coordination.Respect;

/// <summary>
/// A tuple space that any tasks may share, and whose behaviour reactions can change. Operations are served one at a time,
/// each after all that the last one triggered. One that is cancelled has either been served, and returns, or has taken nothing.
/// </summary>
public sealed class TupleCentre : IAsyncDisposable
{
    private readonly LiveCentre live;

    /// <summary>Makes a centre, and starts its clock.</summary>
    /// <param name="options">Its name and specification, or null for a plain tuple space.</param>
    /// <exception cref="ScriptException">The specification has a mistake.</exception>
    public TupleCentre(TupleCentreOptions? options = null) => live = new LiveCentre(options ?? new TupleCentreOptions());

    /// <summary>Lets the reactions of each of the two centres reach the other, as in <c>Name ? out(T)</c>.</summary>
    /// <param name="other">A centre with another name.</param>
    public void Link(TupleCentre other)
    {
        ArgumentNullException.ThrowIfNull(other);
        live.Meet(other.live);
        other.live.Meet(live);
    }

    /// <summary>
    /// Lets the reactions reach a device or a service, as in <c>Name ? getEnv(Key, Value)</c> and <c>Name ? setEnv(Key, Value)</c>.
    /// </summary>
    /// <param name="name">Its name.</param>
    /// <param name="get">Gives the value for a key. Without it, <c>getEnv</c> fails.</param>
    /// <param name="set">Takes a key and its new value. Without it, <c>setEnv</c> fails.</param>
    /// <remarks>
    /// One request is served at a time. Its response is an event with the guard <c>from_env</c>, and an exception makes that a failure.
    /// </remarks>
    public void AddResource(Term name, Func<Term, ValueTask<Term>>? get = null, Func<Term, Term, ValueTask>? set = null) =>
        live.Add(Given(name), new LiveResource(live, get, set));

    /// <summary>
    /// Tells the reactions that a resource has a new value, unasked: the event <c>getEnv(Key, Value)</c>, with the guard <c>from_env</c>.
    /// </summary>
    /// <param name="resource">The event's source.</param>
    /// <param name="key">What has changed.</param>
    /// <param name="value">Its new value.</param>
    /// <param name="cancellationToken">Withdraws the event if the centre has not come to it.</param>
    public async ValueTask RaiseAsync(Term resource, Term key, Term value, CancellationToken cancellationToken = default)
    {
        var request = new LiveRequest(Term.Of("getEnv", Given(key), Given(value)), cancellationToken) { Source = Given(resource) };
        await live.Ask(request, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Adds a tuple.</summary>
    /// <param name="tuple">Any term.</param>
    /// <param name="cancellationToken">Withdraws the operation if it has not been served.</param>
    public async ValueTask OutAsync(Term tuple, CancellationToken cancellationToken = default) =>
        await PerformAsync(Term.Of("out", Given(tuple)), cancellationToken).ConfigureAwait(false);

    /// <summary>Waits for a tuple that unifies with the template, and takes the oldest.</summary>
    /// <param name="template">Any term.</param>
    /// <param name="cancellationToken">Withdraws the operation if it has not been served.</param>
    public async ValueTask<Term> InAsync(Term template, CancellationToken cancellationToken = default) =>
        (await PerformAsync(Term.Of("in", Given(template)), cancellationToken).ConfigureAwait(false))![0];

    /// <summary>Waits for a tuple that unifies with the template, and leaves it.</summary>
    /// <param name="template">Any term.</param>
    /// <param name="cancellationToken">Withdraws the operation if it has not been served.</param>
    public async ValueTask<Term> RdAsync(Term template, CancellationToken cancellationToken = default) =>
        (await PerformAsync(Term.Of("rd", Given(template)), cancellationToken).ConfigureAwait(false))![0];

    /// <summary>Waits until no tuple unifies with the template.</summary>
    /// <param name="template">Any term.</param>
    /// <param name="cancellationToken">Withdraws the operation if it has not been served.</param>
    public async ValueTask NoAsync(Term template, CancellationToken cancellationToken = default) =>
        await PerformAsync(Term.Of("no", Given(template)), cancellationToken).ConfigureAwait(false);

    /// <summary>Does any of ReSpecT's operations, such as <c>inp(T)</c>, <c>rd_all(T,L)</c> or <c>out_s(E,G,R)</c>.</summary>
    /// <param name="operation">The operation.</param>
    /// <param name="cancellationToken">Withdraws it if it has not been served.</param>
    /// <returns>The operation with its results filled in, or null if it failed, as <c>inp</c> does when there is no such tuple.</returns>
    public ValueTask<Term?> PerformAsync(Term operation, CancellationToken cancellationToken = default)
    {
        if (Vocabulary.PrimitiveOf(Given(operation)) is null)
        {
            string mistake = $"{operation} is no operation. Expected one such as out(T), inp(T) or rd_all(T,L).";
            throw new ArgumentException(mistake, nameof(operation));
        }

        return live.Ask(new LiveRequest(operation, cancellationToken), cancellationToken);
    }

    /// <summary>Stops the centre's timer, and fails the waiting operations with <see cref="ObjectDisposedException"/>.</summary>
    public async ValueTask DisposeAsync() => await live.CloseAsync().ConfigureAwait(false);

    private static Term Given(Term term) => term ?? throw new ArgumentNullException(nameof(term));
}
