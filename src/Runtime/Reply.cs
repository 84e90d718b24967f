using JoinGen.CompilerServices;

namespace JoinGen;

/// <summary>The right to release one waiting caller that expects no value. It may be stored and used later, once.</summary>
public readonly struct Reply
{
    private readonly Reply<NoValue> reply;

    internal Reply(Reply<NoValue> reply) => this.reply = reply;

    /// <summary>Lets the caller go on.</summary>
    /// <exception cref="InvalidOperationException">The reply has been used before.</exception>
    public void Return() => reply.Return(default);

    /// <inheritdoc cref="Reply{T}.Throw"/>
    public void Throw(Exception exception) => reply.Throw(exception);
}

/// <summary>The right to answer one waiting caller. It may be stored and used later, once.</summary>
/// <remarks>
/// If the caller was failed meanwhile, because the rule threw or the object closed or faulted, the first use does nothing.
/// </remarks>
/// <typeparam name="T">What the caller expects.</typeparam>
public readonly struct Reply<T>
{
    private readonly Waiter<T>? caller;
    private readonly long ticket;

    internal Reply(Waiter<T> caller, long ticket)
    {
        this.caller = caller;
        this.ticket = ticket;
    }

    private Waiter<T> Caller => caller ?? throw new InvalidOperationException("This reply is a default value: it belongs to no caller.");

    /// <summary>Gives the caller its result.</summary>
    /// <param name="value">The result.</param>
    /// <exception cref="InvalidOperationException">The reply has been used before.</exception>
    public void Return(T value)
    {
        if (Caller.Ticket.Redeem(Caller, ticket))
        {
            Caller.Return(value);
        }
    }

    /// <summary>Makes the caller's call throw.</summary>
    /// <param name="exception">What it throws.</param>
    /// <exception cref="InvalidOperationException">The reply has been used before.</exception>
    public void Throw(Exception exception)
    {
        ArgumentNullException.ThrowIfNull(exception);
        if (Caller.Ticket.Redeem(Caller, ticket))
        {
            Caller.Throw(exception);
        }
    }
}
