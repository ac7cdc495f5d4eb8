from functools import partial

import django_filters
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from instruments.register import equipment
from instruments.register.display import exported_columns, instrument_columns
from instruments.register.forms import CustomerForm
from instruments.register.models import Customer
from instruments.register.models.languages import language_choices
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.edit_conflicts import edits
from labcal.web.pages import bind, facts_of, form_page
from labcal.web.tables import Column, SearchFilter, list_page


class CustomerFilter(django_filters.FilterSet):
    q = SearchFilter("name", "address", "email")


@requires(Role.VIEWER)
def customers(request: Request) -> HttpResponse:
    columns = [
        Column("Name", "name", link=True, sort="name"),
        Column("Address", "address"),
        Column("E-mail", "email"),
        Column("Instruments", "instrument_count", numeric=True),
    ]
    return list_page(
        request,
        "Customers",
        Customer.objects.annotate(instrument_count=Count("instruments")).order_by("name"),
        columns,
        filters=CustomerFilter,
        actions=[("Add a customer", reverse("customer-new"))],
        empty="Add a customer before you register its thermometers.",
    )


@requires(Role.VIEWER)
def customer(request: Request, pk: int) -> HttpResponse:
    owner = get_object_or_404(Customer, pk=pk)
    facts = facts_of(owner, ["name", "address", "email"])
    if owner.language:
        facts.append(("language of its certificates", language_choices()[owner.language]))
    return list_page(
        request,
        owner.name,
        owner.instruments.select_related("owner", "current_record"),
        exported_columns() if request.GET.get("export") else instrument_columns(),
        actions=[
            ("Register its equipment", f"{reverse('instrument-new')}?owner={pk}"),
            ("Edit", reverse("customer-edit", args=[pk])),
        ],
        empty="None of this customer's equipment is registered yet.",
        template="register/customer.html",
        context={"customer": owner, "facts": facts},
    )


@requires(Role.TECHNICIAN)
def new_customer(request: Request) -> HttpResponse:
    return form_page(
        request,
        "Add a customer",
        bind(request, CustomerForm),
        equipment.add_customer,
        template="register/customer_form.html",
    )


@requires(Role.TECHNICIAN)
@edits(Customer)
def edit_customer(request: Request, pk: int) -> HttpResponse:
    owner = get_object_or_404(Customer, pk=pk)
    form = bind(request, CustomerForm, instance=owner)
    return form_page(
        request,
        f"Edit {owner}",
        form,
        partial(equipment.update_customer, owner),
        template="register/customer_form.html",
        context={"customer": owner},
    )
